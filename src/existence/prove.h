/* From an approximate solution of a model to a proof that an exact one exists. docs/existence.md
 * gives the argument behind each route. Threads may call any of these at once. */
#ifndef RK_EXISTENCE_PROVE_H
#define RK_EXISTENCE_PROVE_H

#include "model/model.h"
#include "support/watch.h"
#include <mpfi.h>
#include <rkfind/verify.h>

typedef enum {
    RK_ROUTE_NONE,        /* nothing is proved */
    RK_ROUTE_EXACT,       /* every equation holds exactly, in the tableau's number field */
    RK_ROUTE_COLLOCATION, /* the scheme is the collocation method on a node polynomial */
    RK_ROUTE_KRAWCZYK     /* the equations are independent, and Krawczyk's test passed */
} rk_route;

typedef enum { RK_FIT_UNKNOWN, RK_FIT_INSIDE, RK_FIT_OUTSIDE } rk_fit;

typedef enum {
    RK_EFFORT_USUAL, /* small fields, then Krawczyk's test, then large fields */
    RK_EFFORT_QUICK, /* no large fields: for a caller who has other starts to try */
    RK_EFFORT_EXACT  /* large fields before Krawczyk's test: for one who needs exact entries */
} rk_effort;

typedef struct {
    /* On a family, the free variables are pinned to short rationals at most this far from the
     * start; the others move by up to 40 times as much. Variables on a bound, and inequalities
     * that are active, stay so. So do zeros, equal entries and simplifying assumptions, unless no
     * proof is found with them. The start must meet these to 1e-7, and to this distance. */
    double pin_distance;
    int digits; /* the enclosures are narrower than this many digits need */
    rk_watch *watch;
    rk_effort effort;
} rk_proof_options;

typedef struct {
    rk_route route;
    /* Unless the route is RK_ROUTE_NONE, one point solves every equation of the model, lies in
     * `values`, and has these entries. Otherwise both are the best approximation reached, and the
     * tableau is in decimals. It claims the model's orders only where there is a route. */
    struct rk_tableau *tableau;
    mpfi_ptr values; /* one for each variable of the system */
    int value_count;
    rk_fit fit;      /* of that point, to the model's bounds and inequalities; proved */
    int pinned;      /* how many variables were pinned: the numerical dimension at the point,
                      * among the schemes that keep the start's zeros and other relations */
    double residual; /* the largest, where nothing is proved */
    bool polished;   /* where nothing is proved: the equations still hold to the digits asked for */
    bool singular;   /* numerically: a multiple root, or a singular point of a family */
    struct rk_definition *definition; /* what fixes the point exactly; NULL without a route */
} rk_proof;

/* `start` has a value for each variable, within about 1e-2 of a solution. Always fills the proof,
 * which is then cleared; returns whether there is a route. The result depends on nothing but the
 * arguments, unless the watch expires. */
bool rk_prove(rk_proof *proof, const rk_model *model, const double *start,
              const rk_proof_options *options);
void rk_proof_clear(rk_proof *proof);

/* The functions below accept a model that has gained nodes since the proof, but no variables. */

/* Encloses any node of the model's system at the proved point. */
void rk_proof_enclose(mpfi_ptr out, const rk_proof *proof, const rk_model *model, rk_node node);

enum { RK_SIGN_UNKNOWN = 2 };

/* The sign of a node at the proved point, proved: -1, 0 or 1. RK_SIGN_UNKNOWN is for what
 * Krawczyk's enclosures do not decide, a huge field, and a proof without a route. */
int rk_proof_sign(const rk_proof *proof, const rk_model *model, rk_node node);

/* Whether two proofs of the model are of one scheme, up to renumbering its stages. RK_ANSWER_YES
 * and RK_ANSWER_NO are proved, and RK_ANSWER_UNKNOWN is the rest. */
rk_answer rk_proof_same_scheme(const rk_proof *first, const rk_proof *second,
                               const rk_model *model);

/* True proves that no point of the box, which has a small interval for each variable, meets the
 * system's constraints and bounds. False says nothing. The work is bounded, and is done in MPFI. */
bool rk_prove_box_empty(const rk_system *system, const rk_interval *box, rk_watch *watch);

#endif
