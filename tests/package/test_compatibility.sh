# Programs compiled against the headers of the first release run against this shared library.
source "$RK_SOURCE_DIR/tests/support/cli.sh"
release=$RK_SOURCE_DIR/tests/data/release-0.1.0
libraries=$RK_BIN/../lib
setting() { sed -n "s/^$1:[A-Z]*=//p" "$RK_BIN/../CMakeCache.txt"; }
sanitizers=$(setting RKFIND_SANITIZE)
compiler=$(setting CMAKE_C_COMPILER)
read -ra flags <<<"$(setting CMAKE_C_FLAGS)"
compile() { "${compiler:-cc}" "${flags[@]}" -std=c11 ${sanitizers:+"-fsanitize=$sanitizers"} "$@"; }

# By the name that those programs ask the loader for.
build() {
    run 0 compile "-I$release/include" "$1" -o program "$libraries/librkfind.so.0" "-Wl,-rpath,$libraries"
}

build "$release/tour.c"
run 0 ./program
prints ", own symbol"
prints "found 1, proved 1, complete 1"
prints "order 4, A-stable yes"
prints "x(3) encloses 1/4"

build "$release/install.c"
run 0 ./program
prints "order 4"
read -r lo hi < <(sed -n 's/^x(3) lies in \[\(.*\), \(.*\)\]$/\1 \2/p' out)
read -r lo hi < <(LC_ALL=C printf '%.17g %.17g\n' "$lo" "$hi")
expect "x(3) is 1/4, closely" awk "BEGIN { exit !($lo <= 0.25 && 0.25 <= $hi && $hi - $lo < 1e-8) }"

# The angles are those for the two ends of the length; the top speed follows from the energy.
build "$release/integrate.c"
run 0 ./program
expect "the angle is enclosed" awk '/^angle at the end:/ {
    good = $5 <= 0.9196624730 && 0.9219190642 <= $7 && $7 - $5 < 0.004 } END { exit !good }' out
expect "the speed is bounded" awk '/^speed at most:/ {
    top = sqrt(2 * 9.81 / 0.999 * (1 - cos(1))); good = top <= $4 && $4 < 1.01 * top } END { exit !good }' out

# Each function is still exported, and the current headers give it the same type.
cat "$release"/include/rkfind/*.h | tr '\n' ' ' | grep -oE 'RK_API [^;(#]*rk_[a-z0-9_]+\([^;]*;' >prototypes
expect "every declaration is seen" test "$(wc -l <prototypes)" = "$(cat "$release"/include/rkfind/*.h | grep -c '^RK_API')"
{
    echo '#include <rkfind/rkfind.h>'
    cat prototypes
    echo 'void (*const volatile all[])(void) = {'
    sed -E 's/^[^(]*(rk_[a-z0-9_]+)\(.*/(void (*)(void))\1,/' prototypes
    echo '}; int main(void) { return !all[0]; }'
} >all.c
build all.c
run 0 ./program
run 0 compile "-I$RK_SOURCE_DIR/include" -fsyntax-only all.c
finish
