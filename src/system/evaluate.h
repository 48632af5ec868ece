/* Passes over the graph of a polynomial system: copying, and evaluation with MPFI or exactly. */
#ifndef RK_SYSTEM_EVALUATE_H
#define RK_SYSTEM_EVALUATE_H

#include <mpfi.h>

#include "exact/field.h"
#include "existence/prove.h"
#include "system/system.h"

static inline bool rk_term_is_leaf(const rk_term *term)
{
    return term->kind == RK_TERM_CONSTANT || term->kind == RK_TERM_VARIABLE;
}

/* Rebuilds the `count` nodes in `target`, in place, and nothing that they do not need. Variable v
 * of the source becomes the target's node images[v]. */
void rk_graph_copy(rk_node *nodes, int count, rk_system *target, const rk_system *source,
                   const rk_node *images);
/* Gives `target` an unbounded variable for each of the source's. The caller frees the images. */
rk_node *rk_graph_copy_variables(rk_system *target, const rk_system *source);
/* The node of each constraint. The caller frees them. */
rk_node *rk_graph_constraint_nodes(const rk_system *system);

/* Encloses every node over the box. */
void rk_graph_enclose(mpfi_ptr nodes, const rk_system *system, mpfi_srcptr box);
/* Encloses `count` nodes, at the precision of `results`. */
void rk_graph_enclose_some(mpfi_ptr results, const rk_system *system, const rk_node *nodes,
                           int count, mpfi_srcptr box);
/* Encloses the gradients of `count` nodes over the box, row by row, at the precision of
 * `jacobian`. Returns false where the watch expires. */
bool rk_graph_enclose_jacobian(mpfi_ptr jacobian, const rk_system *system, const rk_node *nodes,
                               int count, mpfi_srcptr box, rk_watch *watch);
int rk_enclosure_sign(mpfi_srcptr value);

/* The exact sign of each constraint's node at a point of the field. Stops, and returns false, at
 * an equation that fails and where the watch expires. */
bool rk_graph_exact_signs(int *signs, const rk_system *system, const rk_constraint *constraints,
                          int count, const fmpq_poly_struct *point, const rk_field *field,
                          rk_watch *watch);

/* `count` zeros in one block, to release with free(). Their precision cannot be changed. */
mpfr_ptr rk_mpfr_block_new(int count, mpfr_prec_t precision);
/* Every node at a point, rounded to nearest. */
void rk_graph_approximate(mpfr_ptr nodes, const rk_system *system, mpfr_srcptr point);

#endif
