/* Schemes that are proved to fit a spec. */
#ifndef RK_FIND_RESULT_MEMBER_H
#define RK_FIND_RESULT_MEMBER_H

#include "analysis/answers.h"
#include "existence/check/proof.h"
#include "model/formulation.h"

/* Whether a point with a route has the stability and the measures that are required, which the
 * model does not impose in full; and whether it also meets the box and the inequalities. RK_OK and
 * RK_NO are proved. */
rk_status rk_properties_hold(const rk_formulation *formulation, const rk_proof *proof);
rk_status rk_scheme_fits(const rk_formulation *formulation, const rk_proof *proof);

/* Proves that a scheme near the start fits, or leaves nothing to clear. The model is a copy of the
 * formulation's, perhaps with more constraints and narrower ranges; that is checked. */
bool rk_scheme_prove(rk_proof *proof, const rk_formulation *formulation, const rk_model *model,
                     const double *start, const rk_proof_options *options);

/* A proved scheme that fits the spec: it has a route, lies inside the box, and has every required
 * property. Its values are those of the formulation's variables, so rk_proof_enclose serves. The
 * tableau claims the order that was proved, which passes the spec's where the cost fell to 0. */
typedef struct {
    rk_proof proof;
    mpfi_t cost; /* encloses the formulation's cost there; [0, 0] where it is proved to vanish */
    /* The formulation of all that, or NULL. Whoever takes a member from a local search tests it. */
    const rk_formulation *answers;
} rk_member;

/* Encloses the cost, once the proof is in place. */
void rk_member_enclose_cost(rk_member *member, const rk_formulation *formulation);
void rk_member_clear(rk_member *member);

/* What the model's equations say of a proved point, for the analysis of its tableau. */
void rk_properties_known(rk_known *known, const rk_formulation *formulation, const rk_proof *proof);

#endif
