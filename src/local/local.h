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

/* A polynomial, constant term first, that is not negative at its local minima: in (0, 1), or on
 * the whole positive axis. */
typedef struct {
    const rk_node *coefficients;
    int length;
    bool whole_axis;
} rk_local_curve;

typedef enum {
    RK_GROUP_HOLDS,   /* each term meets the requirement, and no curve is negative */
    RK_GROUP_FAILS,   /* some term or curve is not positive */
    RK_GROUP_TOUCHES, /* both */
    RK_GROUP_GUARDS   /* it holds, as RK_ROWS_GUARDS */
} rk_group_role;

/* Conditions beyond those of the system. */
typedef struct {
    const rk_node *terms;
    int count;
    rk_requirement requirement;
    rk_node divisor; /* positive, of each term; or RK_NO_NODE */
    rk_local_curve curves[2];
    double margin; /* by which an inequality is to hold */
    rk_group_role role;
} rk_local_group;

/* Names the nodes that are elementary weights, so that the tree kernels compute them. */
typedef struct {
    int stages, order, required_order;
    const rk_node *a, *c, *rows[2]; /* variables and constants; the second row may be NULL */
    const rk_node *weights[2];      /* for each row, of every tree up to that order */
} rk_local_tableau;

typedef struct {
    const rk_system *system;
    const rk_local_tableau *tableau; /* may be NULL */
    /* The cost: the 2-norm of the terms, or else the single term itself. There may be none. */
    const rk_node *cost_terms;
    int cost_count;
    bool cost_is_norm;
    const rk_local_group *groups;
    int group_count;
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
/* Kinds of condition. A second row is that of the goal's tableau. */
enum {
    RK_ROWS_EQUATIONS = 1,
    RK_ROWS_INEQUALITIES = 2,
    RK_ROWS_SECOND = 4,        /* the system's conditions on the second row */
    RK_ROWS_SECOND_GROUPS = 8, /* the groups' */
    RK_ROWS_GUARDS = 16,
    RK_ROWS_USUAL = RK_ROWS_GUARDS - 1,
    RK_ROWS_ALL = 2 * RK_ROWS_GUARDS - 1
};

/* Only these kinds count from now on; at first, the usual ones. Inequalities wall off solutions
 * from many distant starts, so those do better to meet the kinds one after another. */
void rk_local_select(rk_local *local, unsigned kinds);
/* No call moves a variable that is held. */
void rk_local_hold(rk_local *local, int variable, bool held);
void rk_local_release_all(rk_local *local);

/* Uniform on the part of each variable's range that is within `radius` of its value nearest 0. */
void rk_local_draw(double *point, const rk_local *local, rk_random *random, double radius);

/* Levenberg-Marquardt on to the equations, inequalities and bounds. Returns whether they hold to
 * about 1e-13; the point is the best one reached either way. It gives up after `patience`
 * iterations that together fail to halve the residual. */
bool rk_local_project(rk_local *local, double *point, int patience);
/* The same from afar, with each row divided by its slope. First come that many steps that may go
 * uphill. */
bool rk_local_reach(rk_local *local, double *point, int patience, int leaps);
/* The 2-norm of what the last projection left unmet. */
double rk_local_residual(const rk_local *local);
/* How many Jacobians this workspace has computed. */
long rk_local_effort(const rk_local *local);

double rk_local_value(rk_local *local, const double *point, int constraint);
double rk_local_cost(rk_local *local, const double *point);
/* Damped Newton along the solution set, from a solution to a solution. Ends where a step would gain
 * less than `tolerance` of the cost; 0 asks for all that doubles can give. Returns the cost. */
double rk_local_minimize(rk_local *local, double *point, double tolerance, int max_iterations);

/* From a solution of the equations, along them, to where the inequalities hold too, and keeps the
 * cost low on the way. Where the equations are ill-conditioned, a projection cannot do that. */
bool rk_local_restore(rk_local *local, double *point);
/* Moves a solution about that far inside each inequality that varies among the solutions, and keeps
 * it so from now on; 0 ends that. Returns whether it reached such a solution. */
bool rk_local_make_room(rk_local *local, double *point, double length);

/* Of the equations at a solution, with the held variables fixed. Valid until the next call. */
const rk_tangent *rk_local_tangent(rk_local *local, const double *point);
/* Looks for a solution close to this one in which the variable has really changed. Sets `moved`,
 * which may be `point`, only where it finds one. */
bool rk_local_shift(double *moved, rk_local *local, const double *point, int variable);
/* How many variables can be shifted one after another, each then being held. So a multiple root,
 * and a family that only touches the box, have dimension 0. */
int rk_local_dimension(rk_local *local, const double *point);

#endif
