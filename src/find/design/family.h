/* What lies near a point, and a family's dimension and best member.
 *
 * A point has one value for each variable of the formulation's whole model. Dimensions are
 * numerical; only an rk_member is proved. */
#ifndef RK_FIND_DESIGN_FAMILY_H
#define RK_FIND_DESIGN_FAMILY_H

#include "find/design/attempts.h"

enum { RK_NO_SOLUTION = -1 }; /* as a dimension */

/* One thread's workspace. The formulation outlives it. */
typedef struct rk_explorer rk_explorer;

rk_explorer *rk_explorer_new(const rk_formulation *formulation);
void rk_explorer_free(rk_explorer *explorer);
/* Lets a watch cut the functions below short. */
void rk_explorer_set_watch(rk_explorer *explorer, rk_watch *watch);

/* Moves the point to a scheme nearby, in the box and numerically with the required properties.
 * Returns RK_NO_SOLUTION where it reaches none, 0 for an isolated scheme, and otherwise the
 * dimension of the family there. */
int rk_explore_point(rk_explorer *explorer, double *point);

/* A root of high multiplicity looks like a family in doubles. True says that this solution is not
 * such a one: its equations are independent, or a neighbour at an arbitrary value is proved. */
bool rk_explore_confirms_family(rk_explorer *explorer, const double *point);

/* Moves the point to a local minimum of the cost among those schemes, and returns that cost (the
 * norm, not its square); HUGE_VAL where it reaches no scheme. Nothing is proved. */
double rk_explore_minimum(rk_explorer *explorer, double *point);
/* The same, and proves the result. Fills the member only where it returns true. */
bool rk_explore_member(rk_member *member, rk_explorer *explorer, const double *start);
/* Sets the variables from `first` on, which are no entries, to what the entries make them. */
void rk_explore_complete(rk_explorer *explorer, double *point, int first);

typedef struct {
    int dimension; /* the largest met, or RK_NO_SOLUTION */
    bool proved;   /* whether `best` is filled, and so is to be cleared */
    rk_member best;
} rk_family;

/* A short search, with the same result for any number of threads. The start may be NULL. */
void rk_explore_family(rk_family *family, const rk_formulation *formulation, rk_aim aim,
                       const double *start, rk_watch *watch);

#endif
