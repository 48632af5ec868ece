/* The tests of single properties. Each answer holds for every table within the entries; "within
 * rounding" says that the test passes if each quantity that may be zero is. */
#ifndef RK_ANALYSIS_VERDICT_H
#define RK_ANALYSIS_VERDICT_H

#include "analysis/method.h"

/* "A-stable", and the like. */
const char *rk_property_name(rk_property property);
/* Adds to the reason. */
void rk_verdict_say(rk_verdict *verdict, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* `known` may be NULL. With a node polynomial, which may be NULL too, the answer is exact and the
 * method serves for the witness. */
rk_verdict rk_decide_algebraic(const rk_method *method, const rk_known *known,
                               const fmpz_poly_struct *nodes);
rk_verdict rk_decide_symplectic(const rk_method *method, const fmpz_poly_struct *nodes);
rk_verdict rk_decide_symmetric(const rk_method *method, const fmpz_poly_struct *nodes);

/* Encloses the radius of absolute monotonicity. */
rk_interval rk_ssp_coefficient(const rk_method *method);

/* Encloses the point up to which a test answers yes, and from which it answers no, where that lies
 * between two powers of two. Below them the lower end is 0, and above them the upper is infinite.
 */
typedef rk_answer (*rk_threshold_test)(const void *context, double x);
rk_interval rk_find_threshold(rk_threshold_test test, const void *context, double lo, double hi);

#endif
