/* What a tableau really is: its order, its stability, and what is wrong where a claim fails.
 * docs/verify.md gives the argument behind each answer. */
#ifndef RKFIND_VERIFY_H
#define RKFIND_VERIFY_H

#include <rkfind/scheme.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
    RK_PROPERTY_A_STABLE,
    RK_PROPERTY_L_STABLE,
    RK_PROPERTY_ALGEBRAICALLY_STABLE,
    RK_PROPERTY_SYMPLECTIC,
    RK_PROPERTY_SYMMETRIC
} rk_property;

typedef enum {
    RK_ANSWER_UNKNOWN,
    RK_ANSWER_YES, /* proved of the table as written; with intervals, of every table inside them */
    RK_ANSWER_NO,  /* proved of every table within the rounding or the intervals */
    RK_ANSWER_WITHIN_ROUNDING /* it holds or fails by no more than the rounding can explain */
} rk_answer;

/* "unknown", "yes", "no" or "within-rounding". */
RK_API const char *rk_answer_name(rk_answer answer);

#ifdef __cplusplus
}
#endif

#endif
