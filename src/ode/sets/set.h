/* A set of states as an affine form with a bounded number of noise symbols, cut by a box.
 *
 * A point of the set is centre + linear e + pool u + frame d, with |e[j]| <= 1, |u[j]| <= 1 and
 * |d[j]| <= error[j], and it lies in `box`. Symbol e[j] stands for the place of variable j in its
 * starting range, for the whole run. The errors of nonlinearity get symbols u, which are carried
 * without wrapping, while there is room. Every other error is gathered in d, in a frame that turns
 * with the flow (Lohner). The variables after the states are parameters: they do not move, and have
 * no share in u or d. */
#ifndef RK_ODE_SETS_SET_H
#define RK_ODE_SETS_SET_H

#include "interval/ball.h"
#include "support/arena.h"

typedef struct {
    int states, variables;
    double *centre; /* variables */
    double *linear; /* variables by variables */
    double *pool;   /* states by pool_size: 0 columns, until nonlinearity needs them all */
    int pool_size;
    double *frame;    /* states by states */
    double *error;    /* states */
    rk_interval *box; /* variables; it need not hold the centre */
    /* Estimates that guide splitting; no proof rests on them. */
    double nonlinear_share; /* of the error */
    double *blame;          /* by symbol, for that share */
    /* What a multistep method keeps with the set; never copied. It holds of the set's solutions
     * while `remembers`, which the stepper sets, and which is cleared where they start anew or
     * their equation jumps. */
    void *memory;
    bool remembers;
} rk_set;

/* Scratch: an image before its errors are gathered. It is value.mid + linear e + pool u + carried d
 * + [-fresh, fresh]. */
typedef struct {
    double *slope, *linear; /* states by variables; the slope is the Jacobian's midpoint */
    double *carried, *turn, *product; /* states by states */
    double *fresh, *nonlinear, *skew; /* states; the second is part of the first */
    double *pool;                     /* states by the set's pool_size */
    rk_ball *offsets;                 /* variables: box - centre */
} rk_image_parts;

/* What is known of a map g on a set: for each point x of the set there is a matrix J in
 * `jacobian` such that g(x) - J (x - centre) lies in `value`. */
typedef struct {
    rk_ball *value;    /* states; the midpoint becomes the centre of the image */
    rk_ball *jacobian; /* states by variables */
    double *nonlinear; /* states: an estimate of the part of that radius that splitting cures */
    rk_image_parts parts;
} rk_map;

void rk_set_init(rk_set *set, int states, int variables, rk_arena *arena);
void rk_set_copy(rk_set *copy, const rk_set *set);
/* Makes it a bounded box, with one symbol for each variable. */
void rk_set_from_box(rk_set *set, const rk_interval *box);
/* Drops the points outside a box of all the variables. False where none is left. */
bool rk_set_restrict(rk_set *set, const rk_interval *box);

/* An upper bound on the distance of a variable from the centre. */
double rk_set_deviation(const rk_set *set, int variable);
/* Upper bounds on how far the symbols e, and the symbols u and d, move a state. */
double rk_set_linear_radius(const rk_set *set, int state);
double rk_set_error_radius(const rk_set *set, int state);

/* An upper bound on |row (x - centre)| over the set, for a row of all the variables. */
double rk_set_bound_form(const rk_set *set, const rk_ball *row);

void rk_map_init(rk_map *map, int states, int variables, rk_arena *arena);

/* Encloses g(set) in another set. False where it overflows. */
bool rk_set_map(rk_set *image, const rk_set *set, const rk_map *map);
/* The box of that image alone, for all the variables; it may be unbounded. */
void rk_set_map_box(rk_interval *box, const rk_set *set, const rk_map *map);

#endif
