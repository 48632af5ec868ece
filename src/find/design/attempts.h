/* From a numerical solution of a design to a proved scheme. */
#ifndef RK_FIND_DESIGN_ATTEMPTS_H
#define RK_FIND_DESIGN_ATTEMPTS_H

#include "find/design/design.h"
#include "find/result/member.h"

/* What a scheme is wanted for. That decides its cost, and what short fractions may add. */
typedef enum {
    RK_AIM_FIRST,  /* a small error and small entries; a tenth */
    RK_AIM_MEMBER, /* the formulation's ranking, from here on; 2% */
    RK_AIM_BEST,   /* 0.02% */
    RK_AIM_OPTIMUM /* 1e-9 of it; as RK_AIM_BEST where that has no proof, or the search is large */
} rk_aim;

/* Each fills the member only where it returns true, and may move the point. The first ends the
 * descent. The second minds no cost: minima like to sit where a family is singular. */
bool rk_prove_minimum(rk_member *member, const rk_design *design, rk_clearance clearance,
                      rk_aim aim, double *point, rk_watch *watch);
bool rk_prove_nearby(rk_member *member, const rk_design *design, rk_clearance clearance,
                     double *point, rk_watch *watch);
/* Where a rounded scheme fits the design: an exact one that differs by no more than the rounding,
 * or else one nearby that costs no more. */
bool rk_prove_given(rk_member *member, const rk_design *design, const double *given,
                    rk_watch *watch);

#endif
