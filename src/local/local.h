/* A floating-point local solver for an rk_system. Nothing here is proved.
 *
 * The equations may be too many or too few, and dependent. A point has one value for each
 * variable. Every call is deterministic, and none but the constructors allocates. */
#ifndef RK_LOCAL_LOCAL_H
#define RK_LOCAL_LOCAL_H

#include "local/tangent.h"
#include "support/random.h"
#include "support/watch.h"
#include "system/system.h"

typedef struct {
    const rk_system *system;
    /* The cost: the 2-norm of the terms, or else the single term itself. There may be none. */
    const rk_node *cost_terms;
    int cost_count;
    bool cost_is_norm;
    /* One more inequality, where there are any: the polynomial with these coefficients, constant
     * term first, is not negative at its local minima on the positive axis. */
    const rk_node *polynomial;
    int polynomial_length;
    /* The constraints rescale_from .. rescale_to - 1 may be in any units. The solver takes the
     * others to have slopes that are not far from 1. */
    int rescale_from, rescale_to;
} rk_local_goal;

/* The goal, compiled. It keeps no pointer into the goal, and threads may share it. */
typedef struct rk_local_problem rk_local_problem;
rk_local_problem *rk_local_problem_new(const rk_local_goal *goal);
void rk_local_problem_free(rk_local_problem *problem);
/* About how many operations one iteration takes. */
double rk_local_problem_work(const rk_local_problem *problem);

/* One thread's workspace. Its iterations end early once the watch, which may be NULL, expires. */
typedef struct rk_local rk_local;
rk_local *rk_local_new(const rk_local_problem *problem);
void rk_local_free(rk_local *local);
void rk_local_set_watch(rk_local *local, rk_watch *watch);

/* Strict inequalities are kept at least this far from 0. It starts as 1e-6. */
void rk_local_set_margin(rk_local *local, double margin);
/* The same for one inequality, until the next rk_local_set_margin. */
void rk_local_set_floor(rk_local *local, int constraint, double floor);
/* No call moves a variable that is held. */
void rk_local_hold(rk_local *local, int variable, bool held);
void rk_local_release_all(rk_local *local);

/* Uniform on the part of each variable's range that is within `radius` of its value nearest 0. */
void rk_local_draw(double *point, const rk_local *local, rk_random *random, double radius);

/* Levenberg-Marquardt on to the equations, inequalities and bounds. Returns whether they hold to
 * about 1e-13; the point is the best one reached either way. It gives up after `patience`
 * iterations that together fail to halve the residual. */
bool rk_local_project(rk_local *local, double *point, int patience);
/* The same on to the equations alone. Inequalities wall off solutions from many distant starts, so
 * this is worth doing first for some of them. */
bool rk_local_approach(rk_local *local, double *point, int patience);
/* The 2-norm of what the last projection left unmet. */
double rk_local_residual(const rk_local *local);

double rk_local_cost(rk_local *local, const double *point);
/* Damped Newton along the solution set, from a solution to a solution. Ends where a step would gain
 * less than `tolerance` of the cost; 0 asks for all that doubles can give. Returns the cost. */
double rk_local_minimize(rk_local *local, double *point, double tolerance, int max_iterations);

/* Of the equations at a solution, with the held variables fixed. Valid until the next call. */
const rk_tangent *rk_local_tangent(rk_local *local, const double *point);
/* Looks for a solution close to this one in which the variable has really changed. Sets `moved`,
 * which may be `point`, only where it finds one. */
bool rk_local_shift(double *moved, rk_local *local, const double *point, int variable);
/* How many variables can be shifted one after another, each then being held. So a multiple root,
 * and a family that only touches the box, have dimension 0. */
int rk_local_dimension(rk_local *local, const double *point);

#endif
