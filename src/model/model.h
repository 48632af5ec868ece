/* A tableau of unknowns, and the polynomial system that they must satisfy. */
#ifndef RK_MODEL_MODEL_H
#define RK_MODEL_MODEL_H

#include "system/system.h"

/* Each entry is a variable or a constant of the system; equal entries share a variable. The
 * system may have further variables, which its equations determine from the entries. */
typedef struct {
    int stages;
    int order, embedded_order; /* what the constraints impose; 0 for nothing */
    rk_system system;
    int conditions_end; /* the system's constraints from here on came after the order conditions */
    rk_node *a;         /* by rows */
    rk_node *b, *c;
    rk_node *b_embedded; /* NULL without a second row of weights */
} rk_model;

/* The 2-norm of the terms, or else the single term itself. */
typedef struct {
    rk_node *terms;
    int count;
    bool is_norm;
    bool is_measured; /* it needs a variable for a measure */
} rk_cost;

/* Every entry starts as the constant 0. */
void rk_model_init(rk_model *model, int stages, bool embedded);
void rk_model_init_copy(rk_model *copy, const rk_model *source);
void rk_model_clear(rk_model *model);

/* Requires that the nodes are the row sums, and that the weights have these orders. */
void rk_model_require_order(rk_model *model, int order, int embedded_order);
/* Marks the nodes that rk_model_require_order required. The caller frees the marks. */
bool *rk_model_order_conditions(const rk_model *model);

/* The node at each place of a tableau's entries; RK_NO_NODE for a missing embedded row. */
rk_node rk_model_entry(const rk_model *model, int index);

typedef enum {
    RK_RESIDUAL_PLAIN,       /* phi - 1/gamma */
    RK_RESIDUAL_BY_SYMMETRY, /* the same, divided by sigma */
    RK_RESIDUAL_RELATIVE     /* gamma phi - 1 */
} rk_residual_scale;

/* One node for each tree of that order, for the given row of weights. The caller frees them. */
rk_node *rk_model_residuals(int *count, rk_model *model, const rk_node *weights, int order,
                            rk_residual_scale scale);
/* The sum of their squares, after those of the row `less`, if any, are taken from them. */
rk_node rk_model_squared_norm(rk_model *model, const rk_node *weights, const rk_node *less,
                              int order, rk_residual_scale scale);
/* The elementary weight of each tree up to that order. The caller frees them. */
rk_node *rk_model_weights(rk_model *model, const rk_node *weights, int order);

/* Published rows of this order have error norms of about 1 over this, which is 5 (order + 1)!. */
static inline uint64_t rk_error_unit(int order)
{
    return order > 0 ? (uint64_t)(order + 1) * rk_error_unit(order - 1) : 5;
}

#endif
