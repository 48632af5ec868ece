#include "ode/step/time.h"

#include "interval/decimal.h"

void rk_time_write(rk_text *text, rk_interval time)
{
    RK_FMPQ(lo);
    RK_FMPQ(hi);
    RK_FMPQ(shown);
    rk_fmpq_set_double(lo, time.lo);
    rk_fmpq_set_double(hi, time.hi);
    if (time.lo == time.hi) {
        fmpq_set(shown, lo);
    } else if (!rk_interval_contains(time, 0)) {
        int digits = 0;
        do
            rk_decimal_round(shown, lo, ++digits, MPFR_RNDU);
        while (fmpq_cmp(shown, hi) > 0);
    }
    rk_decimal_write_exact(text, shown);
}
