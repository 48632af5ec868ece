/* Numbers as decimal text, in any locale. Trailing zeros are dropped; very large and very small
 * numbers get an exponent (1.5e-30). The expression parser reads all of it back, but for "inf". */
#ifndef RK_INTERVAL_DECIMAL_H
#define RK_INTERVAL_DECIMAL_H

#include "interval/real.h"
#include "support/text.h"

/* These append `digits` significant digits at most. `rounding` is MPFR_RNDD, MPFR_RNDU or
 * MPFR_RNDN. Infinities are "inf" and "-inf"; a NaN is the infinity on the side rounded to. */
void rk_decimal_write(rk_text *text, mpfr_srcptr value, int digits, mpfr_rnd_t rounding);
void rk_decimal_write_fmpq(rk_text *text, const fmpq_t value, int digits, mpfr_rnd_t rounding);
void rk_decimal_write_double(rk_text *text, double value, int digits, mpfr_rnd_t rounding);

/* The fewest digits that read back as the same finite double. */
void rk_decimal_write_shortest(rk_text *text, double value);
/* The nearest multiple of 10^place, with trailing zeros kept down to that place: "0.500". */
void rk_decimal_write_to_place(rk_text *text, const fmpq_t value, int place);
/* "-5/12" or "3". */
void rk_fraction_write(rk_text *text, const fmpq_t value);
/* Without loss: a decimal where the value has one, and a fraction otherwise. */
void rk_decimal_write_exact(rk_text *text, const fmpq_t value);

/* "[lo, hi]", rounded outward. */
void rk_decimal_write_mpfi(rk_text *text, mpfi_srcptr value, int digits);
void rk_decimal_write_interval(rk_text *text, rk_interval value, int digits);
/* Rounded outward, in the short form 0.1056[67,71] where the ends share their first digits, and
 * "[lo,hi]" otherwise. Equal ends give one number. */
void rk_decimal_write_short(rk_text *text, mpfi_srcptr value, int digits);
/* The same forms for rational ends, without loss. */
void rk_decimal_write_range(rk_text *text, const fmpq_t lo, const fmpq_t hi);

/* Rounds to `digits` significant digits. `result` may be `value`. */
void rk_decimal_round(fmpq_t result, const fmpq_t value, int digits, mpfr_rnd_t rounding);
/* The same for a bound that printf is to show with that many digits: it would round to nearest. */
long double rk_decimal_bound(long double value, int digits, mpfr_rnd_t rounding);
/* Rounds two ends outward: those of a bounded `value`, or where that is NULL their own. */
void rk_decimal_round_outward(fmpq *ends, mpfi_srcptr value, int digits);
/* floor(log10 |value|), for a value that is not zero. */
long rk_decimal_exponent(const fmpq_t value);
/* Whether the value is a multiple of a power of ten; *place is then the largest such, up to 0. */
bool rk_decimal_terminates(int *place, const fmpq_t value);

#endif
