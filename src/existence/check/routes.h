/* The three routes to a proof. Each takes a guess on no trust at all. Where it succeeds it fills
 * the proof, whose value_count is set, and otherwise it changes nothing. */
#ifndef RK_EXISTENCE_CHECK_ROUTES_H
#define RK_EXISTENCE_CHECK_ROUTES_H

#include "existence/check/proof.h"

/* The point has these elements of the field. An rk_field is valid by construction. */
bool rk_check_exact(rk_proof *proof, const rk_model *model, const rk_field *field,
                    const fmpq_poly_struct *elements, const rk_proof_options *options);

/* The scheme is collocation at the roots, and stage i has the rank[i]-th smallest, from 0. */
bool rk_check_collocation(rk_proof *proof, const rk_model *model, const fmpz_poly_t nodes,
                          const int *rank, const rk_proof_options *options);

enum { RK_KRAWCZYK_SPARE_BITS = 64 }; /* of accuracy, beyond the proof's precision */

typedef struct {
    mpfr_srcptr point; /* off by about 2^-accuracy */
    long accuracy;
    /* Variable v is rationals[v] where equals[v] is RK_IS_RATIONAL, and otherwise variable
     * equals[v], which is v or an earlier one that stands for itself. */
    const int *equals;
    const fmpq *rationals;
    /* Further equations that may help to isolate the point, in the model's variables. */
    const rk_system *system;
    const rk_node *relations;
    int relation_count;
} rk_krawczyk_guess;

bool rk_check_krawczyk(rk_proof *proof, const rk_model *model, const rk_krawczyk_guess *guess,
                       const rk_proof_options *options);

#endif
