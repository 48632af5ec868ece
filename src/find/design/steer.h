/* What the local solver needs beyond a model's constraints: sufficient conditions for stability,
 * the limits on measures, and what makes an estimate of the error sound. */
#ifndef RK_FIND_DESIGN_STEER_H
#define RK_FIND_DESIGN_STEER_H

#include "local/local.h"
#include "model/formulation.h"

/* What is asked of a pair's second row, where the user has not said. The best comes first. */
typedef enum {
    RK_ESTIMATE_SOUND, /* B and C as in the published pairs, no blind spot, and stable as b is */
    RK_ESTIMATE_FAIR,  /* the same, with B and C up to three times as large */
    RK_ESTIMATE_ANY
} rk_estimate;

/* Whether RK_ESTIMATE_SOUND asks for anything. */
bool rk_has_estimate_wishes(const rk_formulation *formulation);
/* Whether the wish is also for an estimate of the usual size. */
bool rk_estimate_has_floor(const rk_formulation *formulation, rk_estimate estimate);
/* The equations among those wishes, which a proof is to keep. */
void rk_estimate_require(rk_model *model, const rk_formulation *formulation, rk_estimate estimate);

/* Start from {0}. */
typedef struct {
    rk_arena arena;
    rk_local_group *groups;
    int count, capacity;
} rk_steering;

/* Works on a copy of the formulation's whole model. */
void rk_steer(rk_steering *steering, rk_model *copy, const rk_formulation *formulation,
              rk_estimate estimate);
void rk_steering_clear(rk_steering *steering);

#endif
