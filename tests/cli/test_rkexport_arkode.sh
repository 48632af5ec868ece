# The arkode export drives SUNDIALS at the scheme's order.
source "$RK_SOURCE_DIR/tests/support/cli.sh"
cc -E - <<<$'#include <sundials/sundials_config.h>\n#if SUNDIALS_VERSION_MAJOR != 6\n#error\n#endif' \
    >/dev/null 2>&1 || skip "SUNDIALS 6 is not installed"

# integrate SCHEME ORDER EMBEDDED_ORDER
integrate() {
    rkexport "$1" --to arkode -o table.h
    run 0 cc -std=c11 -Wall -Werror -I. "-DTABLE=$(grep -o '[a-z0-9_]*_table(void)' table.h | cut -d'(' -f1)" \
        -x c "$RK_SOURCE_DIR/tests/data/export/arkode_order.c.in" -o order -lsundials_arkode -lm
    run 0 ./order
    prints "seen $2, stated $2($3)"
}

integrate ralston 2 0
integrate rk4 4 0
integrate dormand-prince 5 4
integrate sdirk-3-3 3 0
integrate sdirk-5-4 4 3
rkexport bogacki-shampine --to rk | grep -v order: >unclaimed.rk
integrate unclaimed.rk 3 2
finish
