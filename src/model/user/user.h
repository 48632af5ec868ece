/* The user's own constraints and cost: parsed, and then as polynomials in a model.
 *
 * Each quotient, square root, abs, min and max becomes one more variable, which added constraints
 * determine. So a scheme at which an expression is undefined does not solve the model
 * (Theorem S1). A measure becomes a variable too, unless it is just compared with a number. */
#ifndef RK_MODEL_USER_USER_H
#define RK_MODEL_USER_USER_H

#include "analysis/measures.h"
#include "expr/expr.h"
#include "model/model.h"
#include "spec/spec.h"

enum { RK_CONSTRAINT_MAX_DEGREE = 100, RK_CONSTRAINT_MAX_EXTRA_VARIABLES = 500 };

/* sign * (left - right) meets the requirement. */
typedef struct {
    int left, right, sign;
    rk_requirement requirement;
    bool measured; /* it names a measure */
    int limit;     /* the place of the rk_limit that says the same, or -1 */
} rk_comparison;

typedef struct {
    const rk_spec_text *source;
    rk_expr graph;
    int root;
    rk_measure_set named;
    rk_comparison *comparisons; /* a cost has none */
    int count, capacity;
} rk_user_text;

/* sign * (value - measure) meets the requirement. */
typedef struct {
    rk_measure measure;
    rk_node value; /* negative only where the measure may be */
    int sign;
    rk_requirement requirement;
    bool is_variable; /* the value stands for the measure, and is otherwise a constant */
    int pressed;      /* a hint for a variable: 1 or -1 where only more, or less, can serve */
} rk_limit;

typedef struct {
    rk_user_text *constraints, cost;
    int count;
    rk_measure_set named, constrained; /* anywhere, and in the constraints */
    rk_measure_set finite;             /* at every scheme that fits, and has a finite cost */
    rk_limit *limits;
    int limit_count, limit_capacity;
} rk_user;

/* The user is to be cleared either way. */
rk_status rk_user_parse(rk_user *user, const rk_spec *spec, rk_error *error);
void rk_user_clear(rk_user *user);
/* RK_MEASURE_COUNT unless the node is a measure's name. */
rk_measure rk_user_measure_at(const rk_user_text *text, int node);
/* Returns RK_BAD_INPUT, with the failure's place moved from the expression to its source. */
rk_status rk_user_refuse(const rk_user_text *text, const rk_error *inner, rk_error *error);

/* The first adds all that needs no variable for a measure, and the second the rest, to a copy of
 * the model. The one that the cost belongs to sets it, negated where it is maximised. After a
 * failure the model is fit only to be cleared. */
rk_status rk_user_lower(rk_model *model, rk_cost *cost, rk_user *user, bool maximised,
                        rk_error *error);
rk_status rk_user_lower_measured(rk_model *copy, rk_cost *cost, rk_user *user, bool maximised,
                                 rk_error *error);

/* Whether a tableau with these entries and measures meets the comparison: RK_OK and RK_NO are
 * proved. */
rk_status rk_user_compare(const rk_user_text *text, const rk_comparison *comparison,
                          const rk_tableau *tableau, const rk_measures *measures);
/* RK_OK where the cost is proved to have a value, which it encloses; RK_NO where it has none. */
rk_status rk_user_enclose_cost(rk_interval *cost, const rk_user *user, const rk_tableau *tableau,
                               const rk_measures *measures);

#endif
