/* A proved solution of a model, and what follows from it. docs/existence.md gives the arguments.
 * Threads may call any of these at once. */
#ifndef RK_EXISTENCE_CHECK_PROOF_H
#define RK_EXISTENCE_CHECK_PROOF_H

#include "model/model.h"
#include "system/evaluate.h"
#include "tableau/tableau.h"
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
    RK_EFFORT_LONG,  /* long fractions in place of large fields: for close pins of large schemes */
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

/* A Krawczyk point is the only solution of its equations within 2^-RK_ISOLATION_BITS. */
enum { RK_ISOLATION_BITS = 64, RK_IS_RATIONAL = -1 };

typedef struct {
    /* One for each variable, in the tableau's field. A collocation scheme has none. */
    fmpq_poly_struct *elements;

    /* For the Krawczyk route. Variable v is elements[v] where equals[v] is RK_IS_RATIONAL, and
     * otherwise variable equals[v], which may be v. */
    int *equals;
    rk_node *zeros; /* the model's equations, and its inequalities that are proved to be tight */
    int zero_count;
    bool plain; /* the point is isolated by those rationals and ties and the model's equations */
} rk_definition;

typedef struct {
    rk_route route;
    /* Unless the route is RK_ROUTE_NONE, one point solves every equation of the model, lies in
     * `values`, and has these entries. Otherwise both are the best approximation reached, and the
     * tableau is in decimals. It claims the model's orders only where there is a route. */
    rk_tableau *tableau;
    mpfi_ptr values; /* one for each variable of the system */
    int value_count;
    rk_fit fit;      /* of that point, to the model's bounds and inequalities; proved */
    int pinned;      /* how many variables were pinned: the numerical dimension at the point,
                      * among the schemes that keep the start's zeros and other relations */
    double residual; /* the largest, where nothing is proved */
    bool polished;   /* where nothing is proved: the equations still hold to the digits asked for */
    bool singular;   /* numerically: a multiple root, or a singular point of a family */
    const struct rk_spec *spec; /* that the point is proved to fit, or NULL; only to compare */
    rk_definition *definition;  /* what fixes the point exactly; NULL without a route */
} rk_proof;

void rk_proof_clear(rk_proof *proof);
rk_definition *rk_definition_new(int count);
void rk_definition_free(rk_definition *definition, int count);

/* The precision of a proof's values. */
mpfr_prec_t rk_proof_precision(const rk_proof_options *options);
/* Makes the tableau from the values and the definition; in decimals where there is none. */
void rk_proof_tabulate(rk_proof *proof, const rk_model *model, const rk_field *field, int digits);
/* The last step of each route: decides the fit, and lets the tableau claim the model's orders. */
void rk_proof_conclude(rk_proof *proof, const rk_model *model, rk_route route);

/* The functions below accept a model that has gained nodes since the proof, but no variables. */

/* Encloses any node of the model's system at the proved point. */
void rk_proof_enclose(mpfi_ptr out, const rk_proof *proof, const rk_model *model, rk_node node);

/* The sign of a node at the proved point, proved: -1, 0 or 1. RK_SIGN_UNKNOWN is for what
 * Krawczyk's enclosures do not decide, a huge field, and a proof without a route. */
int rk_proof_sign(const rk_proof *proof, const rk_model *model, rk_node node);

/* Whether two proofs of the model are of one scheme, up to renumbering its stages. RK_ANSWER_YES
 * and RK_ANSWER_NO are proved, and RK_ANSWER_UNKNOWN is the rest. */
rk_answer rk_proof_same_scheme(const rk_proof *first, const rk_proof *second,
                               const rk_model *model);

#endif
