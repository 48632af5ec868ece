# The arkode export drives SUNDIALS at the scheme's order: the one that the compiler finds, and the
# one under SUNDIALS_ROOT, where that is set.
source "$RK_SOURCE_DIR/tests/support/cli.sh"

# integrate SCHEME ORDER EMBEDDED_ORDER
integrate() {
    rkexport "$1" --to arkode -o table.h
    rm -f order
    run 0 cc -std=c11 -Wall -Werror -I. "-DTABLE=$(grep -o '[a-z0-9_]*_table(void)' table.h | cut -d'(' -f1)" \
        -x c "$RK_SOURCE_DIR/tests/data/export/arkode_order.c.in" -o order "${flags[@]}"
    run 0 ./order
    prints "seen $2, stated $2($3)"
}

# check_sundials [COMPILER FLAG...]
check_sundials() {
    local major
    major=$(cc -E -P "$@" - <<<$'#include <sundials/sundials_config.h>\nSUNDIALS_VERSION_MAJOR' | tail -n 1)
    echo "SUNDIALS $major"
    flags=("$@" -lsundials_arkode -lm)
    [ "$major" = 6 ] || flags+=(-lsundials_core)
    integrate ralston 2 0
    integrate rk4 4 0
    integrate dormand-prince 5 4
    integrate sdirk-3-3 3 0
    integrate sdirk-5-4 4 3
    integrate unclaimed.rk 3 2
    run 0 cc -std=c11 -Wall -Werror -x c "$RK_SOURCE_DIR/bench/sundials_peer.c.in" -o peer "${flags[@]}"
    run 0 ./peer <<<"2  0 0 1 0  0.5 0.5  0 1"
    expect "the benchmark's peer finds Heun's order" grep -qx 2 out
}

rkexport bogacki-shampine --to rk | grep -v order: >unclaimed.rk
if cc -E - <<<$'#include <sundials/sundials_config.h>\n#if SUNDIALS_VERSION_MAJOR < 6\n#error\n#endif' >/dev/null 2>&1; then
    check_sundials
elif [ -z "${SUNDIALS_ROOT:-}" ]; then
    skip "SUNDIALS 6 or later is not installed, and SUNDIALS_ROOT is not set"
fi
if [ -n "${SUNDIALS_ROOT:-}" ]; then
    run 0 ls "$SUNDIALS_ROOT/include/sundials/sundials_config.h"
    check_sundials -isystem "$SUNDIALS_ROOT/include" "-L$SUNDIALS_ROOT"/lib{,64} "-Wl,-rpath,$SUNDIALS_ROOT"/lib{,64}
fi
finish
