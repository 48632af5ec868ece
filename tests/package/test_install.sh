# What `cmake --install` and the Debian package hold, used from outside the source and build trees.
source "$RK_SOURCE_DIR/tests/support/cli.sh"
[ -z "${RK_SANITIZE:-}" ] || skip "a build with sanitizers is not one to install"
for tool in cc c++ pkg-config nm groff; do
    command -v $tool >/dev/null || skip "$tool is not installed"
done
PATH=${PATH#"$RK_BIN:"}
commands=(rkfind rkverify rkexport rkint)
cp -r "$RK_SOURCE_DIR/tests/package/consumer" .

setting() { sed -n "s/^$1:[A-Z]*=//p" "$RK_BUILD_DIR/CMakeCache.txt"; }
libdir=$(setting CMAKE_INSTALL_LIBDIR)
has_mpi() { [ -f "$RK_BUILD_DIR/$libdir/rkfind/mpi.so" ]; }

check_tour() {
    run 0 "$@"
    prints "$("$prefix/bin/rkfind" --version), own symbol"
    prints "found 1, proved 1, complete 1"
    prints "order 4, A-stable yes"
    prints "x(3) encloses 1/4"
}

check_linking() {
    local -x PKG_CONFIG_PATH=$prefix/$libdir/pkgconfig
    rm -rf tours
    run 0 cmake -S consumer -B tours -G "$(setting CMAKE_GENERATOR)" -DCMAKE_PREFIX_PATH="$prefix"
    expect "finds this installation" grep -q "^rkfind_DIR.*=$prefix/" tours/CMakeCache.txt
    run 0 cmake --build tours
    run 0 cc consumer/tour.c -o tours/pc_shared $(pkg-config --cflags --libs rkfind)
    run 0 cc consumer/tour.c -o tours/pc_static $(pkg-config --cflags --libs rkfind-static)
    run 0 cc consumer/tour.c -o tours/private_static \
        $(pkg-config --cflags --libs --static rkfind | sed 's/-lrkfind/-l:librkfind.a/')
    for tour in tours/*_shared; do
        check_tour env LD_LIBRARY_PATH="$prefix/$libdir" "$tour"
        run 0 readelf -d "$tour"
        prints "[librkfind.so.0]"
    done
    for tour in tours/*_static; do
        check_tour "$tour"
        run 0 readelf -d "$tour"
        omits librkfind
    done
}

check_commands() {
    local -x PATH=$prefix/bin:$PATH
    run 0 rkfind --stages 2 --order 4
    cp out found.rk
    run 0 rkverify found.rk "$prefix/share/rkfind/schemes/rk4.rk" gauss-3
    run 0 rkexport found.rk --to c
    run 0 rkint "$prefix/share/rkfind/specs/circle.ivp"
    for folder in schemes specs; do
        run 0 diff -r "$RK_SOURCE_DIR/$folder" "$prefix/share/rkfind/$folder"
    done
    run 0 readelf -d "$prefix/bin/rkfind"
    omits libmpi
    if has_mpi && command -v mpirun >/dev/null; then
        run 0 env OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 \
            OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader \
            OMPI_MCA_oob_tcp_if_include=lo mpirun -n 2 rkfind --stages 2 --order 4 --stats
        prints "Ranks: 2."
    fi
}

check_headers() {
    local strict=(-Wall -Wextra -Wpedantic -Werror -fsyntax-only "-I$prefix/include")
    for header in "$RK_SOURCE_DIR"/include/rkfind/*.h; do
        local name=rkfind/${header##*/}
        printf '#include <%s>\n' "$name" "$name" >alone.c
        run 0 cc -std=c11 "${strict[@]}" alone.c
        run 0 c++ -x c++ -std=c++11 "${strict[@]}" alone.c
        [ "$name" = rkfind/rkfind.h ] ||
            expect "rkfind.h includes $name" grep -qF "<$name>" "$prefix/include/rkfind/rkfind.h"
    done
}

check_symbols() {
    cat "$prefix"/include/rkfind/*.h | tr '\n' ' ' | grep -oE 'RK_API [^;(#]*rk_[a-z0-9_]+\(' |
        sed -E 's/.*(rk_[a-z0-9_]+)\($/\1/' | sort >declared
    expect "the API is seen" grep -qx rk_find declared
    nm -D --defined-only "$prefix/$libdir/librkfind.so" | awk 'NF == 3 { print $3 }' | sort >shared
    nm -g --defined-only "$prefix/$libdir/librkfind.a" | awk 'NF == 3 { print $3 }' | sort >static
    run 0 diff declared shared
    run 0 diff declared static
    # From C++, each function must have C linkage.
    {
        echo '#include <rkfind/rkfind.h>'
        sed 's/.*/auto use_& = &;/' declared
        echo 'int main() {}'
    } >all.cpp
    run 0 c++ all.cpp "-I$prefix/include" "-L$prefix/$libdir" -lrkfind
}

# offers COMMAND WORD...: what bash completes the last word to.
offers() {
    source "$prefix/share/bash-completion/completions/$1"
    local COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)) COMPREPLY
    "_$1" "$1" "${@: -1}" "${@: -2:1}"
    printf '%s\n' "${COMPREPLY[@]}"
}

check_manuals() {
    for command in "${commands[@]}"; do
        "$prefix/bin/$command" --help >help
        awk '/^  --/ { print $1 }' help >flags
        expect "flags are seen" grep -qx -- --version flags
        run 0 offers "$command" --
        expect "bash offers each flag" cmp -s flags out
        grep -oE "^    '\*?--[a-z-]+" "$prefix/share/zsh/site-functions/_$command" | tr -d " '*" >out
        expect "zsh offers each flag" cmp -s flags out
        run 0 groff -man -ww -Tascii -P-cbou -rLL=500n "$prefix/share/man/man1/$command.1"
        expect "groff has no warning" test ! -s err
        tr -s ' \n' ' ' <out >page
        sed -E '/^(Options|Examples):|^$/d; s/^(Usage|Exit codes)://; s/ +/ /g' help >lines
        while read -r line; do
            expect "the man page says: $line" grep -qF -- "$line" page
        done <lines
    done
    expect "targets" test "$(offers rkexport rk4 --to j | xargs)" = "json julia"
    expect "targets after =" test "$(offers rkexport rk4 --to = py)" = python
    expect "schemes" test "$(offers rkverify dorm)" = dormand-prince
    expect "schemes for a flag" test "$(offers rkint --scheme s3o)" = s3o4
    expect "files" test "$(offers rkfind --resume found.)" = found.rk
    expect "nothing for a number" test -z "$(offers rkfind --stages '')"
}

# The list of a real installation's files is kept, for uninstalling.
manifest=$RK_BUILD_DIR/install_manifest.txt
[ ! -f "$manifest" ] || mv "$manifest" manifest
trap 'rm -f "$manifest"; [ ! -f manifest ] || mv manifest "$manifest"; rm -rf "$scratch"' EXIT

run 0 cmake --install "$RK_BUILD_DIR" --prefix "$scratch/first"
prefix=$scratch/moved
mv first moved
run 1 grep -rlF -e "$RK_SOURCE_DIR" -e "$RK_BUILD_DIR" -e "$scratch" \
    "$prefix/$libdir"/{cmake,pkgconfig} "$prefix/share"
check_commands
check_linking
check_headers
check_symbols
check_manuals

if ! command -v dpkg-shlibdeps >/dev/null; then
    echo "skipped the Debian package: dpkg-shlibdeps is not installed"
elif ! dpkg-query -S "$(setting flint_INCLUDE_DIR)/flint/flint.h" >/dev/null 2>&1; then
    echo "skipped the Debian package: it can depend only on a FLINT that Debian installed"
else
    run 0 cpack --config "$RK_BUILD_DIR/CPackConfig.cmake" -B "$scratch/deb"
    run 0 dpkg-deb --field deb/rkfind_*.deb Depends
    for library in libc6 libflint libglpk libgmp libjansson libmpfi libmpfr; do
        prints $library
    done
    omits mpi
    run 0 dpkg-deb --field deb/rkfind_*.deb Suggests
    ! has_mpi || prints mpi
    run 0 dpkg-deb --extract deb/rkfind_*.deb unpacked
    run 0 diff <(cd moved && find . | sed s/site-functions/vendor-completions/ | sort) \
        <(cd unpacked/usr && find . | sort)
    prefix=$scratch/unpacked/usr
    check_commands
    check_linking
    check_symbols
fi
finish
