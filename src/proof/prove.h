/* From an approximate solution of a model to a proof that an exact one exists. */
#ifndef RK_PROOF_PROVE_H
#define RK_PROOF_PROVE_H

#include "proof/model.h"
#include "support/watch.h"
#include <mpfi.h>

struct rk_tableau;

typedef enum {
    RK_ROUTE_NONE,        /* nothing is proved */
    RK_ROUTE_EXACT,       /* every equation holds exactly, in the tableau's number field */
    RK_ROUTE_COLLOCATION, /* the scheme is the collocation method on a node polynomial */
    RK_ROUTE_KRAWCZYK     /* the equations are independent, and Krawczyk's test passed */
} rk_route;

typedef enum { RK_FIT_UNKNOWN, RK_FIT_INSIDE, RK_FIT_OUTSIDE } rk_fit;

typedef struct {
    /* On a family, the free variables are pinned to short rationals at most this far from the
     * start. Variables on a bound, and inequalities that are active, stay so. */
    double pin_distance;
    int digits; /* the enclosures are narrower than this many digits need */
    rk_watch *watch;
} rk_proof_options;

typedef struct {
    rk_route route;
    /* Unless the route is RK_ROUTE_NONE, one point solves every equation of the model, lies in
     * `values`, and has these entries. Otherwise both are the best approximation reached. */
    struct rk_tableau *tableau;
    mpfi_ptr values; /* one for each variable of the system */
    int value_count;
    rk_fit fit;      /* of that point, to the model's bounds and inequalities; proved */
    int pinned;      /* how many variables were pinned: the numerical dimension at the point */
    double residual; /* the largest, where nothing is proved */
} rk_proof;

/* `start` has a value for each variable. Always fills the proof, which is then cleared; returns
 * whether there is a route. Threads may call it at once. */
bool rk_prove(rk_proof *proof, const rk_model *model, const double *start,
              const rk_proof_options *options);
void rk_proof_clear(rk_proof *proof);

/* Encloses any node of the model's system at the proved point. */
void rk_proof_enclose(mpfi_ptr out, const rk_proof *proof, const rk_model *model, rk_node node);

#endif
