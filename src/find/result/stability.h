/* The properties that a spec requires: as constraints, and as a verdict on a proved scheme. */
#ifndef RK_FIND_RESULT_STABILITY_H
#define RK_FIND_RESULT_STABILITY_H

#include "analysis/answers.h"
#include "existence/check/proof.h"
#include "model/formulation.h"

/* Whether the proved point has those required properties that the model does not itself impose in
 * full: RK_OK and RK_NO are proved, and RK_UNDECIDED is the rest. A scheme fits the spec where this
 * is RK_OK and the proof's fit is RK_FIT_INSIDE. The proof has a route. */
rk_status rk_properties_hold(const rk_formulation *formulation, const rk_proof *proof);

/* What the model's equations say of a proved point, for the analysis of its tableau. */
void rk_properties_known(rk_known *known, const rk_formulation *formulation, const rk_proof *proof);

#endif
