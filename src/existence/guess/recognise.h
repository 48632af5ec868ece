/* Guesses at the exact numbers behind approximations. A guess is never trusted unchecked. */
#ifndef RK_EXISTENCE_GUESS_RECOGNISE_H
#define RK_EXISTENCE_GUESS_RECOGNISE_H

#include "exact/field.h"
#include "support/watch.h"

/* In each of these, the values are off by about 2^-accuracy at most, and a guess is made only
 * where it explains far more digits than it has. */

bool rk_recognise_rational(fmpq_t result, mpfr_srcptr value, long accuracy);
/* Whether x = y, or with a negative `sign`, x = -y. */
bool rk_recognise_equal(mpfr_srcptr x, mpfr_srcptr y, int sign, long accuracy);

/* Integers, not all zero, with sum relation[k] values[k] = 0. Here the accuracy is relative to the
 * largest value. */
bool rk_recognise_relation(fmpz *relation, mpfr_srcptr values, int count, long accuracy,
                           rk_watch *watch);

/* A field that holds all the values, and each as its element. */
bool rk_recognise_point(rk_field *field, fmpq_poly_struct *elements, mpfr_srcptr values, int count,
                        long accuracy, int max_degree, rk_watch *watch);

#endif
