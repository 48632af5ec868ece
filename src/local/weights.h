/* The elementary weights that a tape takes as inputs, with their derivatives by the variables. */
#ifndef RK_LOCAL_WEIGHTS_H
#define RK_LOCAL_WEIGHTS_H

#include "local/kernels/kernels.h"
#include "local/local.h"
#include "system/tape.h"

typedef struct {
    int tree, row;
} rk_weight_input;

/* An entry that is a variable: its row and column of K, where c is row stages + 2. */
typedef struct {
    int variable, row, column;
} rk_weight_entry;

/* Threads may share one. All zeros is the plan of a goal without a tableau. */
typedef struct {
    int stages, stride;
    rk_forest forest;
    double *constants; /* K and c, with zeros for the variables */
    rk_weight_entry *entries;
    int entry_count;
    int second_from, second_end; /* the variables of the second row */
    rk_weight_input *inputs;     /* those of the leading nodes first */
    int input_count, leading_inputs;
    int tree_count, leading_trees;
} rk_weight_plan;

/* Compiles the nodes as rk_tape_init_nodes does, but that the weights become further variables of
 * the tape, after the system's. The tableau may be NULL. */
void rk_weight_plan_init(rk_weight_plan *plan, rk_tape *tape, const rk_system *system,
                         const rk_local_tableau *tableau, const rk_node *nodes, int count,
                         int leading);
void rk_weight_plan_clear(rk_weight_plan *plan);

typedef struct {
    const rk_weight_plan *plan;
    const rk_tree_kernels *kernels;
    rk_tree_state state;
} rk_weights;

void rk_weights_init(rk_weights *weights, rk_arena *arena, const rk_weight_plan *plan);

/* Sets the leading inputs; and, after that, the others. */
void rk_weights_evaluate(double *inputs, rk_weights *weights, const double *point);
void rk_weights_evaluate_rest(double *inputs, rk_weights *weights);

/* Adds the gradients of the listed inputs, times their adjoints, and sets those to zero. */
void rk_weights_add_gradient(double *gradient, rk_weights *weights, double *adjoints,
                             const int *list, int count);
/* The same for all inputs, whose adjoints stay. */
void rk_weights_pass_back(double *gradient, rk_weights *weights, const double *adjoints);

/* The inputs' derivatives in a direction. */
void rk_weights_find_slopes(double *slopes, rk_weights *weights, const double *direction);
/* Adds the derivative of the last rk_weights_pass_back in that direction, given its adjoints'. */
void rk_weights_pass_back_slopes(double *product, rk_weights *weights, const double *changes);

#endif
