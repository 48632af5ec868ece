/* From a polished point to the guess that a route checks. Each returns the verdict of that check.
 */
#ifndef RK_EXISTENCE_GUESS_PROPOSE_H
#define RK_EXISTENCE_GUESS_PROPOSE_H

#include "existence/check/proof.h"
#include "existence/guess/polish.h"

bool rk_route_collocation(rk_proof *proof, const rk_model *model, mpfr_srcptr point, long accuracy,
                          const rk_proof_options *options);
bool rk_route_krawczyk(rk_proof *proof, const rk_model *model, const rk_chart *chart,
                       rk_polish *polish, const rk_proof_options *options);

#endif
