/* From the user's texts to comparisons, and the measures that they name. */
#include "model/user/user.h"

#include "support/error.h"
#include "support/memory.h"

#define REFUSE(error, at, ...) RK_FAIL_AT(error, 0, (at)->column, __VA_ARGS__)

rk_measure rk_user_measure_at(const rk_user_text *text, int node)
{
    const rk_expr_node *at = &text->graph.nodes[node];
    return at->kind == RK_EXPR_NAME && at->index_count == 0 ? rk_measure_named(at->name)
                                                            : RK_MEASURE_COUNT;
}

static rk_measure_set measures_under(const rk_user_text *text, int node)
{
    const rk_expr_node *at = node < 0 ? NULL : &text->graph.nodes[node];
    if (!at || at->constant)
        return 0;
    const rk_measure measure = rk_user_measure_at(text, node);
    return measure != RK_MEASURE_COUNT
               ? rk_measure_bit(measure)
               : measures_under(text, at->left) | measures_under(text, at->right);
}

static void add_comparison(rk_user_text *text, int node, bool negated)
{
    const rk_expr_node *at = &text->graph.nodes[node];
    const bool less = at->kind == RK_EXPR_LESS || at->kind == RK_EXPR_LESS_EQUAL;
    const bool strict = at->kind == RK_EXPR_LESS || at->kind == RK_EXPR_GREATER;
    rk_comparison made = {at->left,
                          at->right,
                          less != negated ? -1 : 1,
                          strict != negated ? RK_IS_POSITIVE : RK_IS_NON_NEGATIVE,
                          measures_under(text, node) != 0,
                          -1};
    if (at->kind == RK_EXPR_EQUAL) {
        made.sign = 1;
        made.requirement = negated ? RK_IS_NONZERO : RK_IS_ZERO;
    }
    RK_RESERVE(text->comparisons, text->capacity, text->count + 1);
    text->comparisons[text->count++] = made;
}

static rk_status split(rk_user_text *text, int node, bool negated, rk_error *error)
{
    const rk_expr_node *at = &text->graph.nodes[node];
    if (!rk_expr_is_condition(at->kind))
        return REFUSE(error, at,
                      "a constraint needs a comparison, as in 'c[2] = 1/2' or 'b[1] >= 0'");
    if (at->kind == RK_EXPR_NOT)
        return split(text, at->left, !negated, error);
    if (at->kind != RK_EXPR_AND && at->kind != RK_EXPR_OR) {
        add_comparison(text, node, negated);
        return RK_OK;
    }
    if ((at->kind == RK_EXPR_OR) != negated)
        return REFUSE(error, at, "a constraint cannot offer a choice; search once for each case");
    if (split(text, at->left, negated, error) != RK_OK)
        return RK_BAD_INPUT;
    return split(text, at->right, negated, error);
}

/* What a spec lacks for the measure to apply, or NULL. */
static const char *lack(const rk_spec *spec, rk_measure measure, bool in_cost)
{
    const bool interval =
        measure == RK_MEASURE_REAL_INTERVAL || measure == RK_MEASURE_IMAGINARY_INTERVAL;
    const rk_measure_facts *facts = rk_measure_about(measure);
    return facts->row == RK_ROW_EMBEDDED && spec->embedded_order == 0
               ? "is a measure of a pair, so it needs --embedded-order"
           : facts->of_implicit && spec->is_explicit
               ? "does not apply to explicit schemes, whose R is unbounded"
           : in_cost && interval && rk_needs_a_stability(spec)
               ? "is infinite for every A-stable scheme, so it is no cost"
           : measure == RK_MEASURE_SSP && !rk_is_triangular(spec) ? "needs --explicit or --dirk"
                                                                  : NULL;
}

static rk_status note_measures(rk_user_text *text, const rk_spec *spec, rk_error *error)
{
    for (int node = 0; node < text->graph.count; node++) {
        const rk_measure measure = rk_user_measure_at(text, node);
        if (measure == RK_MEASURE_COUNT)
            continue;
        const char *lacking = lack(spec, measure, text->source == &spec->cost);
        if (lacking)
            return REFUSE(error, &text->graph.nodes[node], "%s %s", rk_measure_about(measure)->name,
                          lacking);
        text->named |= rk_measure_bit(measure);
    }
    return RK_OK;
}

/* A flag has no line, so there the message quotes the expression. */
rk_status rk_user_refuse(const rk_user_text *text, const rk_error *inner, rk_error *error)
{
    const rk_spec_text *source = text->source;
    if (source->line > 0)
        return RK_FAIL_AT(error, source->line, source->column + FLINT_MAX(inner->column - 1, 0),
                          "%s", inner->message);
    const bool quotable = strlen(source->text) <= 120;
    return RK_FAIL_AT(error, 0, inner->column, "%s, in '%s'", inner->message,
                      quotable ? source->text : "...");
}

static rk_status parse(rk_user_text *text, const rk_spec *spec, const rk_spec_text *source,
                       rk_error *error)
{
    rk_error inner = {0};
    text->source = source;
    rk_status status = rk_expr_parse_string(&text->root, &text->graph, source->text, 0, &inner);
    if (status == RK_OK && source != &spec->cost)
        status = split(text, text->root, false, &inner);
    else if (status == RK_OK && rk_expr_is_condition(text->graph.nodes[text->root].kind))
        status = REFUSE(&inner, &text->graph.nodes[text->root],
                        "the cost must be a number; a comparison belongs to --require");
    if (status == RK_OK)
        status = note_measures(text, spec, &inner);
    return status == RK_OK ? RK_OK : rk_user_refuse(text, &inner, error);
}

/* A measure may be infinite where it stands alone, unless the other side bounds it. */
static rk_measure_set finite_measures(const rk_user_text *text, const rk_comparison *comparison)
{
    const int sides[] = {comparison->left, comparison->right};
    rk_measure_set finite = 0;
    for (int k = 0; k < 2; k++) {
        const bool may_exceed = rk_requirement_allows(comparison->requirement,
                                                      k ? -comparison->sign : comparison->sign);
        if (rk_user_measure_at(text, sides[k]) == RK_MEASURE_COUNT ||
            (!may_exceed && rk_user_measure_at(text, sides[1 - k]) == RK_MEASURE_COUNT))
            finite |= measures_under(text, sides[k]);
    }
    return finite;
}

rk_status rk_user_parse(rk_user *user, const rk_spec *spec, rk_error *error)
{
    *user = (rk_user){.constraints = RK_NEW(rk_user_text, spec->constraint_count),
                      .count = spec->constraint_count};
    rk_status status = RK_OK;
    for (int k = 0; k < user->count && status == RK_OK; k++) {
        status = parse(&user->constraints[k], spec, &spec->constraints[k], error);
        user->constrained |= user->constraints[k].named;
        for (int j = 0; j < user->constraints[k].count; j++)
            user->finite |=
                finite_measures(&user->constraints[k], &user->constraints[k].comparisons[j]);
    }
    if (spec->cost.text && status == RK_OK)
        status = parse(&user->cost, spec, &spec->cost, error);
    user->named = user->constrained | user->cost.named;
    if (!spec->maximize || (spec->cost.text && status == RK_OK &&
                            rk_user_measure_at(&user->cost, user->cost.root) == RK_MEASURE_COUNT))
        user->finite |= user->cost.named;
    return status;
}

void rk_user_clear(rk_user *user)
{
    for (int k = 0; k < user->count; k++) {
        rk_expr_clear(&user->constraints[k].graph);
        free(user->constraints[k].comparisons);
    }
    rk_expr_clear(&user->cost.graph);
    free(user->constraints);
    free(user->limits);
}
