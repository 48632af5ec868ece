/* Chebyshev models: a polynomial in s on [-1, 1], in the Chebyshev basis, and a radius. A model
 * holds every function that stays within the radius of the polynomial. As |T_k| <= 1, the sum of
 * the coefficients' sizes is a close bound, which it is not in powers of s. Lemma C5 has the
 * arithmetic, and Lemma C6 the values.
 *
 * As with balls, a NaN or an infinity stands for every function. */
#ifndef RK_ODE_CHEBYSHEV_CHEBYSHEV_H
#define RK_ODE_CHEBYSHEV_CHEBYSHEV_H

#include "interval/ball.h"
#include "ivp/tape/program.h"

enum { RK_CHEB_MAX_DEGREE = 18 };

typedef struct {
    int degree;
    double rad;
    double terms[RK_CHEB_MAX_DEGREE + 1]; /* those beyond the degree are never read */
} rk_cheb;

/* An output may be one of the inputs. */
void rk_cheb_set(rk_cheb *out, rk_ball value);
void rk_cheb_add(rk_cheb *out, const rk_cheb *a, const rk_cheb *b);
void rk_cheb_sub(rk_cheb *out, const rk_cheb *a, const rk_cheb *b);
void rk_cheb_neg(rk_cheb *out, const rk_cheb *a);
void rk_cheb_mul(rk_cheb *out, const rk_cheb *a, const rk_cheb *b);
void rk_cheb_scale(rk_cheb *out, const rk_cheb *a, rk_ball factor);
/* The sum of weights[i * weight_stride] * models[i * model_stride]. */
void rk_cheb_combine(rk_cheb *out, const rk_ball *weights, int weight_stride, const rk_cheb *models,
                     int model_stride, int count);
/* The derivative of the polynomial alone, in a time that passes by `length` over [-1, 1]. */
void rk_cheb_velocity(rk_cheb *out, const rk_cheb *a, double length);

/* One operation of a tape; b is a again where it is unary. Returns why it may be undefined, or
 * RK_FAULT_KINK, with a valid result, where it may not be smooth. */
rk_fault rk_cheb_apply(rk_cheb *out, rk_opcode op, const rk_cheb *a, const rk_cheb *b);

static inline bool rk_cheb_is_zero(const rk_cheb *a)
{
    return a->degree == 0 && a->terms[0] == 0 && a->rad == 0;
}

/* An upper bound on the size of its functions. */
double rk_cheb_magnitude(const rk_cheb *a);
rk_interval rk_cheb_range(const rk_cheb *a);

/* The Chebyshev polynomials around some points of [-1, 1]. */
typedef struct {
    rk_ball values[RK_CHEB_MAX_DEGREE + 1], slopes[RK_CHEB_MAX_DEGREE + 1]; /* at the middle */
    double radius;
} rk_cheb_place;

/* The fractions run from 0 at s = -1 to 1 at s = 1. */
void rk_cheb_place_init(rk_cheb_place *place, rk_interval fractions, int degree);
/* The range there, of a model of at most that degree. */
rk_ball rk_cheb_at(const rk_cheb *a, const rk_cheb_place *place);

#endif
