/* The rigorous half of a proof. Each route takes an approximate point on no trust at all. Where it
 * succeeds it sets the proof's route, values, tableau and definition, and otherwise nothing. */
#ifndef RK_EXISTENCE_CHECK_ROUTES_H
#define RK_EXISTENCE_CHECK_ROUTES_H

#include "existence/guess/polish.h"
#include "tableau/tableau.h"

/* A Krawczyk point is the only solution of its equations within 2^-RK_ISOLATION_BITS. */
enum { RK_ISOLATION_BITS = 64, RK_IS_RATIONAL = -1 };

typedef struct rk_definition {
    /* One for each variable, in the tableau's field. A collocation scheme has none. */
    fmpq_poly_struct *elements;

    /* For the Krawczyk route. Variable v is elements[v] where equals[v] is RK_IS_RATIONAL, and
     * otherwise variable equals[v], which may be v. */
    int *equals;
    rk_node *zeros; /* the model's inequalities that are proved to be equalities */
    int zero_count;
    bool plain; /* the point is isolated by those rationals and ties and the model's equations */
} rk_definition;

rk_definition *rk_definition_new(int count);
void rk_definition_free(rk_definition *definition, int count);

/* The node at each place of a tableau's entries; RK_NO_NODE for a missing embedded row. */
rk_node rk_model_entry(const rk_model *model, int index);
/* Marks the nodes that rk_model_require_order required. The caller frees the marks. */
bool *rk_model_order_conditions(const rk_model *model);

/* The precision of a proof's values. */
mpfr_prec_t rk_proof_precision(const rk_proof_options *options);
/* Makes the tableau from the values and the definition; in decimals where there is none. */
void rk_proof_tabulate(rk_proof *proof, const rk_model *model, const rk_field *field, int digits);
rk_fit rk_proof_decide_fit(const rk_proof *proof, const rk_model *model);

bool rk_route_exact(rk_proof *proof, const rk_model *model, const rk_field *field,
                    const fmpq_poly_struct *elements, const rk_proof_options *options);

bool rk_route_collocation(rk_proof *proof, const rk_model *model, mpfr_srcptr point, long accuracy,
                          const rk_proof_options *options);
/* The sign of node - value, at a collocation scheme that has the model's structure. */
int rk_collocation_compare(const rk_tableau *tableau, const rk_model *model, rk_node node,
                           const fmpq_t value);

bool rk_route_krawczyk(rk_proof *proof, const rk_chart *chart, rk_polish *polish,
                       const rk_proof_options *options);

/* True proves that the `others` vanish wherever all the `equations` do. */
bool rk_equations_imply(const rk_system *system, const rk_node *equations, int count,
                        const rk_node *others, int other_count, rk_watch *watch);

#endif
