/* What it means, in polynomials, that a measure is no worse than a value (Lemma S15). */
#ifndef RK_MODEL_MEASURE_FORMS_H
#define RK_MODEL_MEASURE_FORMS_H

#include "model/stability.h"
#include "model/user/user.h"

typedef struct {
    rk_node coefficients[RK_SPEC_MAX_STAGES + 1];
    int length;
} rk_form_curve;

/* Where the divisor is positive, the measure is no worse than the value if no term is negative,
 * nor any curve on [0, 1]. */
typedef struct {
    rk_node *terms;
    int count;
    rk_form_curve curves[2];
    rk_node divisor; /* never negative, and brings the terms to about 1; or RK_NO_NODE for 1 */
    /* Has the sign of value - measure, where the divisor is positive; or is RK_NO_NODE. */
    rk_node balance;
    /* The least term has the sign of how much better the measure is, where the divisor is
     * positive; elsewhere the terms are 0. */
    bool terms_decide;
} rk_measure_form;

void rk_measure_form_init(rk_measure_form *form, rk_model *model, const rk_spec *spec,
                          rk_measure measure, rk_node value);
void rk_measure_form_clear(rk_measure_form *form);
rk_node rk_form_curve_at(rk_system *system, const rk_form_curve *curve, int numerator,
                         int denominator);

/* 1 where the limit asks for a measure that is no worse than its value, -1 for one that is no
 * better, and 0 for one that equals it or differs. */
int rk_limit_side(const rk_limit *limit);
/* Whether rk_limits_require_exactly says all that the limit does, but for a zero divisor. */
bool rk_limit_is_in_model(const rk_limit *limit, const rk_system *system);

/* Both add conditions that lose no scheme. The first adds those that a proof must meet exactly,
 * before there is any variable for a measure. The second adds the others, for each limit whose
 * value the model has. */
void rk_limits_require_exactly(rk_model *model, const rk_spec *spec, const rk_user *user);
void rk_limits_require_rest(rk_model *copy, const rk_spec *spec, const rk_user *user,
                            bool variables);

#endif
