/* From a rounded table to a nearby scheme that meets its conditions to many digits and, where a
 * route reaches, to a proof that an exact one exists. See docs/existence.md. */
#ifndef RKFIND_REFINE_H
#define RKFIND_REFINE_H

#include <rkfind/scheme.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rk_refinement rk_refinement;

typedef enum {
    RK_EXISTENCE_UNPROVED,
    RK_EXISTENCE_EXACT,       /* every condition holds exactly, in a number field */
    RK_EXISTENCE_COLLOCATION, /* it is the collocation method on a rational node polynomial */
    RK_EXISTENCE_KRAWCZYK     /* an exact scheme lies in tight intervals, by Krawczyk's test */
} rk_existence;

/* Refines to `digits` digits, from 1 to 10000. The orders are those that the table meets within
 * its rounding, or its claims where they are higher; zeros and structure are kept.
 *
 * RK_OK: the conditions are met to that many digits; rk_refinement_existence says what is proved.
 * RK_UNDECIDED: they are not, as no scheme was found near the table, or the monitor stopped the
 * call; the report says which. Both give a refinement to free. RK_BAD_INPUT gives NULL, for digits
 * out of range, a table of order 0, and one too large. */
RK_API rk_status rk_refine(rk_refinement **refinement, const rk_tableau *tableau, int digits,
                           const rk_monitor *monitor, rk_error *error);
/* Accepts NULL. */
RK_API void rk_refinement_free(rk_refinement *refinement);

/* The refined scheme in decimals, with short fractions kept; NULL after RK_UNDECIDED. This and
 * every other result below belongs to the refinement. */
RK_API const rk_tableau *rk_refinement_tableau(const rk_refinement *refinement);

RK_API rk_existence rk_refinement_existence(const rk_refinement *refinement);
/* "unproved", "exact", "collocation" or "krawczyk". */
RK_API const char *rk_existence_name(rk_existence existence);
/* The proved scheme without loss: exact entries, or fractions and intervals that hold an exact
 * scheme. NULL where nothing is proved. */
RK_API const rk_tableau *rk_refinement_proved(const rk_refinement *refinement);
/* Whether the table has intervals, and the proved scheme is proved to lie in them and to have the
 * table's other entries. */
RK_API bool rk_refinement_is_inside(const rk_refinement *refinement);

/* The largest change of an entry, from the middle of an interval, rounded up. Below the range of
 * doubles it is the least positive one. */
RK_API double rk_refinement_distance(const rk_refinement *refinement);

/* A scheme file: what was kept, moved and proved in # lines, then the scheme. */
RK_API const char *rk_refinement_report(const rk_refinement *refinement);
/* The same as one JSON object, on one line. */
RK_API const char *rk_refinement_json(const rk_refinement *refinement);

#ifdef __cplusplus
}
#endif

#endif
