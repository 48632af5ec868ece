/* From an approximate solution of a model to a proof that an exact one exists. Threads may call
 * these at once. */
#ifndef RK_EXISTENCE_PROVE_H
#define RK_EXISTENCE_PROVE_H

#include "existence/check/proof.h"
#include "existence/guess/start.h"

/* `start` has a value for each variable, within about 1e-2 of a solution. Always fills the proof,
 * which is then cleared; returns whether there is a route. The result depends on nothing but the
 * arguments, unless the watch expires. */
bool rk_prove(rk_proof *proof, const rk_model *model, const double *start,
              const rk_proof_options *options);
/* The same, but for options->pin_distance, which is not read. */
bool rk_prove_from(rk_proof *proof, const rk_model *model, const rk_start *start,
                   const rk_proof_options *options);

#endif
