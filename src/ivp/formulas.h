/* The invariants and checks of a problem. Formulas hold no negation: it is pushed into the
 * comparisons. */
#ifndef RK_IVP_FORMULAS_H
#define RK_IVP_FORMULAS_H

#include "ivp/tape/dynamics.h"

/* A set of signs. */
typedef unsigned rk_signs;
enum { RK_NEGATIVE = 1, RK_ZERO = 2, RK_POSITIVE = 4, RK_ANY_SIGN = 7 };

static inline rk_signs rk_signs_of(rk_interval x)
{
    return (x.lo < 0 ? RK_NEGATIVE : 0U) | (rk_interval_contains(x, 0) ? RK_ZERO : 0U) |
           (x.hi > 0 ? RK_POSITIVE : 0U);
}

enum { RK_MAX_RATES = 5 };

/* Holds where its gap, the left side minus the right, is defined and has an accepted sign. */
typedef struct {
    int node; /* the gap, on the problem's tape */
    rk_signs accepted;
    rk_signs at_start; /* holds the gap's sign at the start of every solution */
    rk_dynamics gap;
    /* The gap and its first derivatives along the solutions. Number k is rate_nodes[k], and needs
     * the nodes below rate_ends[k]. */
    rk_program rates;
    int rate_count, rate_nodes[RK_MAX_RATES], rate_ends[RK_MAX_RATES];
} rk_comparison;

typedef enum {
    RK_FORMULA_COMPARISON, /* `left` is its number */
    RK_FORMULA_AND,
    RK_FORMULA_OR,
    /* The clauses. `left` is a formula that has no clause. */
    RK_FORMULA_ALWAYS,
    RK_FORMULA_EVENTUALLY,
    RK_FORMULA_AT
} rk_formula_kind;

typedef struct {
    rk_formula_kind kind;
    int left, right;
    bool crossing; /* it joins the clauses `always g > 0` and `always g < 0`, for `always g != 0` */
    rk_interval time; /* of RK_FORMULA_AT: holds one time */
} rk_formula;

/* A check, or an invariant. Its formulas are those from `first` to `root`. */
typedef struct {
    const char *text;
    int line;
    int first, root;
} rk_claim;

typedef struct {
    rk_claim *items;
    int count, capacity;
} rk_claims;

typedef struct {
    rk_comparison *comparisons;
    int comparison_count, comparison_capacity;
    rk_formula *formulas;
    int formula_count, formula_capacity;
    rk_claims checks;
    rk_claims invariants; /* each is a conjunction of comparisons */
} rk_formulas;

/* These return its number. */
int rk_formulas_add(rk_formulas *conditions, rk_formula formula);
/* Adds the formula too, and returns that. */
int rk_formulas_add_comparison(rk_formulas *conditions, int node, rk_signs accepted,
                               rk_signs at_start);
void rk_formulas_clear(rk_formulas *conditions);

/* `rates` has the node of each variable's derivative, or RK_PROGRAM_ZERO. */
void rk_comparison_compile(rk_comparison *comparison, const rk_program *tape, const int *rates,
                           int variables);
/* How many intervals the evaluation of any comparison needs as `work`. */
int rk_formulas_work_size(const rk_formulas *conditions);

/* Encloses the gap and its derivatives over a box, up to `count` of them. Returns how many are
 * proved defined; *fault says why the next is not. */
int rk_comparison_enclose(rk_interval *rates, rk_fault *fault, const rk_comparison *comparison,
                          int count, rk_interval times, const rk_interval *box, rk_interval *work);

#endif
