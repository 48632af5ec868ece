/* Local search on a formulation: what lies near a point, and the best member of a family.
 *
 * A point has one value for each variable of the formulation's system. Dimensions are numerical;
 * only an rk_member is proved. */
#ifndef RK_FIND_DESIGN_FAMILY_H
#define RK_FIND_DESIGN_FAMILY_H

#include "find/result/member.h"

enum { RK_NO_SOLUTION = -1 }; /* as a dimension */

/* One thread's workspace. The formulation outlives it. */
typedef struct rk_explorer rk_explorer;

rk_explorer *rk_explorer_new(const rk_formulation *formulation);
void rk_explorer_free(rk_explorer *explorer);
/* Lets a watch cut the next three functions short, until rk_explore_member is called. */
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

/* For rk_explore_options. */
#define RK_PIN_SHORT 2e-2 /* short rationals, at a cost within a few per cent of the minimum */
#define RK_PIN_CLOSE 0.0  /* a cost within a relative 1e-9 of it; 1e-4 where that has no proof */

typedef struct {
    double pin_distance;
    const double *starts; /* tried before the seeded ones: points, one after another */
    int start_count;
    rk_watch *watch;
} rk_explore_options;

typedef struct {
    int dimension; /* the largest met, or RK_NO_SOLUTION */
    bool proved;   /* whether `best` is filled, and so is to be cleared */
    rk_member best;
} rk_family;

/* Seeded multistart on the spec's threads, with the same result for any number of them. */
void rk_explore_family(rk_family *family, const rk_formulation *formulation,
                       const rk_explore_options *options);

/* Minimises from `start` alone, and proves the result; the options' starts are ignored. Fills the
 * member only where it returns true. Threads may call it at once, each with its own explorer. */
bool rk_explore_member(rk_member *member, rk_explorer *explorer, const double *start,
                       const rk_explore_options *options);

#endif
