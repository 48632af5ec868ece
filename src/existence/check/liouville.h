/* Exact signs at a collocation scheme, without a field that holds its entries (Theorem E3). */
#ifndef RK_EXISTENCE_CHECK_LIOUVILLE_H
#define RK_EXISTENCE_CHECK_LIOUVILLE_H

#include "model/model.h"
#include "tableau/tableau.h"

typedef struct {
    const rk_tableau *tableau;
    rk_system system; /* its variables are the entries of A, b and c */
    rk_node *images;  /* of the model's variables: the first entry that each stands for */
    mpfi_ptr entries; /* kept from one question to the next */
    long bits;
} rk_collocation_signs;

/* False where a variable of the model stands for no entry. It is to be cleared either way. */
bool rk_collocation_signs_init(rk_collocation_signs *signs, const rk_tableau *tableau,
                               const rk_model *model);
void rk_collocation_signs_clear(rk_collocation_signs *signs);

/* Of a node of signs->system; RK_SIGN_UNKNOWN where that would take too long. */
int rk_collocation_sign(rk_collocation_signs *signs, rk_node node);
/* Of node - value, for a node of the model. */
int rk_collocation_compare(rk_collocation_signs *signs, const rk_model *model, rk_node node,
                           const fmpq_t value);

#endif
