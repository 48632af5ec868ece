# Without the tools that make the static library, the rest is still configured, and CMake says so.
source "$RK_SOURCE_DIR/tests/support/cli.sh"
setting() { sed -n "s/^$1:[A-Z]*=//p" "$RK_BIN/../CMakeCache.txt"; }
grep -E '^[a-z]+_(LIBRARY|INCLUDE_DIR):' "$RK_BIN/../CMakeCache.txt" | sed 's/^/-D/' >dependencies
mapfile -t dependencies <dependencies

# configure LINKER OBJCOPY
configure() {
    rm -rf build
    run 0 cmake -S "$RK_SOURCE_DIR" -B build -G "$(setting CMAKE_GENERATOR)" "${dependencies[@]}" \
        -DRKFIND_TESTS=OFF -DRKFIND_MPI=OFF "-DCMAKE_LINKER=$1" "-DCMAKE_OBJCOPY=$2"
}
has_static() { grep -qF librkfind.a build/cmake_install.cmake; }
lacks_static() { ! has_static; }

configure false "$(setting CMAKE_OBJCOPY)"
complains "The static library is left out"
expect "it is not installed" lacks_static
configure "$(setting CMAKE_LINKER)" false
complains "The static library is left out"
for linker in ld.bfd ld.gold ld.lld; do
    command -v $linker >/dev/null || continue
    configure "$(command -v $linker)" "$(setting CMAKE_OBJCOPY)"
    expect "$linker makes it" has_static
done
finish
