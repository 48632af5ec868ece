#include "existence/guess/pins.h"

#include "support/memory.h"
#include "tableau/tableau.h"

enum { MAX_SCORING_WORK = 1 << 23, MAX_DEGREE = 1 << 10, MAX_RULES = 6 };

typedef enum {
    NO_MORE,
    NODES,
    WEIGHED_NODES,
    DIAGONAL,
    WEIGHTS,
    BOTH_ROWS,
    MATRIX,
    ANY,
    LINEARISING
} group;

/* A rule takes the group's first candidate, but for a later one that is `bias` times as free. */
typedef struct {
    group among;
    double bias;
    double least; /* freedom, relative to the freest of all */
    bool backward;
} rule;

#define FIRST 1e300
static const rule RULES[][MAX_RULES] = {
    [RK_PINS_LINEAR] = {{NODES, FIRST, .least = 1e-6},
                        {WEIGHTS, FIRST, .least = 0.02},
                        {LINEARISING, .least = 0.02},
                        {ANY, .bias = 1}},
    [RK_PINS_BACKWARD] = {{NODES, FIRST, 1e-6, true},
                          {WEIGHTS, FIRST, .least = 0.02},
                          {MATRIX, FIRST, 0.02, true},
                          {ANY, .bias = 1}},
    [RK_PINS_FORWARD] = {{NODES, FIRST, .least = 1e-6},
                         {MATRIX, FIRST, .least = 0.02},
                         {ANY, .bias = 1}},
    [RK_PINS_STEADY] = {{ANY, .bias = 1}},
    [RK_PINS_EARLY_NODES] = {{NODES, .bias = 30},
                             {DIAGONAL, .bias = 1},
                             {BOTH_ROWS, .bias = 1},
                             {MATRIX, .bias = 1},
                             {ANY, .bias = 1}},
    [RK_PINS_FREEST_NODES] = {{NODES, .bias = 1},
                              {DIAGONAL, .bias = 1},
                              {BOTH_ROWS, .bias = 1},
                              {MATRIX, .bias = 1},
                              {ANY, .bias = 1}},
    [RK_PINS_NODES_ONLY] = {{NODES, .bias = 30}},
    [RK_PINS_QUADRATURE] = {{WEIGHED_NODES, FIRST, .least = 1e-6},
                            {NODES, FIRST, 1e-6, true},
                            {WEIGHTS, FIRST, .least = 0.02},
                            {LINEARISING, .least = 0.02},
                            {ANY, .bias = 1}}};

static int group_size(const rk_model *model, group among)
{
    const int s = model->stages;
    return among == ANY                              ? model->system.variable_count
           : among == MATRIX                         ? s * s
           : among == BOTH_ROWS && model->b_embedded ? 2 * s
                                                     : s;
}

/* A variable, or -1. */
static int group_member(const rk_model *model, group among, int k)
{
    const int s = model->stages;
    if (among == ANY)
        return k;
    const rk_node node = among <= WEIGHED_NODES ? model->c[k]
                         : among == DIAGONAL    ? model->a[k * (s + 1)]
                         : among == MATRIX      ? model->a[k]
                         : k < s                ? model->b[k]
                                                : model->b_embedded[k - s];
    return rk_system_variable_index(&model->system, node);
}

static int follow_rule(const rk_model *model, const double *freedom, double least, rule by)
{
    const int count = group_size(model, by.among);
    int best = -1;
    for (int k = 0; k < count; k++) {
        const int place = by.backward ? count - 1 - k : k, v = group_member(model, by.among, place);
        const int weight = by.among == WEIGHED_NODES ? group_member(model, WEIGHTS, place) : v;
        if (weight < 0 || freedom[weight] == 0)
            continue;
        if (v >= 0 && freedom[v] > least && (best < 0 || freedom[v] > by.bias * freedom[best]))
            best = v;
    }
    return best;
}

/* How far the degrees of the equations would exceed 1, in what does not follow from that pin. */
static long excess_degree(const rk_system *system, const rk_qr *axes, const double *freedom,
                          int pinned, int *degrees)
{
    for (rk_node n = 0; n < system->term_count; n++) {
        const rk_term term = system->terms[n];
        if (rk_term_is_leaf(&term))
            degrees[n] = term.kind == RK_TERM_VARIABLE && freedom[term.left] > 0 &&
                         fabs(rk_qr_product(axes, term.left, pinned)) <=
                             (1 - 1e-10) * freedom[term.left] * freedom[pinned];
        else if (term.kind == RK_TERM_ADD || term.kind == RK_TERM_SUB)
            degrees[n] = FLINT_MAX(degrees[term.left], degrees[term.right]);
        else
            degrees[n] = FLINT_MIN(degrees[term.left] + degrees[term.right], MAX_DEGREE);
    }
    long excess = 0;
    for (int k = 0; k < system->constraint_count; k++)
        if (system->constraints[k].requirement == RK_IS_ZERO)
            excess += FLINT_MAX(degrees[system->constraints[k].node] - 1, 0);
    return excess;
}

static int most_linearising(const rk_system *system, const rk_qr *axes, const double *freedom,
                            double least)
{
    if ((int64_t)system->term_count * system->variable_count > MAX_SCORING_WORK)
        return -1;
    int *degrees = RK_NEW(int, system->term_count), best = -1;
    long lowest = 0;
    for (int v = 0; v < system->variable_count; v++) {
        if (!(freedom[v] > least))
            continue;
        const long excess = excess_degree(system, axes, freedom, v, degrees);
        if (best < 0 || excess < lowest ||
            (excess == lowest && freedom[v] > 1.001 * freedom[best])) {
            best = v;
            lowest = excess;
        }
    }
    free(degrees);
    return best;
}

int rk_next_pin(const rk_model *model, const rk_qr *axes, double least, const bool *excluded,
                rk_pin_order order)
{
    double *freedom = RK_NEW(double, model->system.variable_count), freest = 0;
    for (int v = 0; v < model->system.variable_count; v++) {
        const double size = excluded && excluded[v] ? 0 : rk_qr_size(axes, v);
        freedom[v] = size >= least ? size : 0;
        freest = fmax(freest, freedom[v]);
    }
    int pin = -1;
    for (const rule *by = RULES[order]; pin < 0 && by->among != NO_MORE; by++)
        pin = by->among == LINEARISING
                  ? most_linearising(&model->system, axes, freedom, by->least * freest)
                  : follow_rule(model, freedom, by->least * freest, *by);
    free(freedom);
    return pin;
}

static void shortest_between(fmpq_t value, const fmpq_t centre, const fmpq_t below,
                             const fmpq_t above, const rk_variable *range)
{
    RK_FMPQ(lo);
    RK_FMPQ(hi);
    fmpq_sub(lo, centre, below);
    fmpq_add(hi, centre, above);
    if (range->bounded && fmpq_cmp(lo, &range->hi) <= 0 && fmpq_cmp(hi, &range->lo) >= 0) {
        if (fmpq_cmp(lo, &range->lo) < 0)
            fmpq_set(lo, &range->lo);
        if (fmpq_cmp(hi, &range->hi) > 0)
            fmpq_set(hi, &range->hi);
    }
    if (fmpq_sgn(lo) <= 0 && fmpq_sgn(hi) >= 0)
        fmpq_zero(value);
    else
        fmpq_simplest_between(value, lo, hi);
}

void rk_shortest_near(fmpq_t value, const fmpq_t centre, const fmpq_t slack,
                      const rk_variable *range)
{
    shortest_between(value, centre, slack, slack, range);
}

bool rk_pin_nearby(const rk_model *model, int variable, const fmpq_t centre, const fmpq_t slack,
                   int rounds, bool both_sides, rk_pin_function *accepts, void *context)
{
    const rk_variable *range = &model->system.variables[variable];
    RK_FMPQ_VECTOR(sides, 6);
    fmpq *refused = sides + 2, *reach = sides + 4, *blur = sides + 5;
    fmpq_div_2exp(blur, slack, 2 * (ulong)rounds + 1); /* for the error in the centre */
    bool accepted = false, has_refused[2] = {false, false};
    for (int round = 0; round < rounds && !accepted; round++) {
        fmpq_div_2exp(reach, slack, 2 * (ulong)round);
        shortest_between(sides, centre, reach, blur, range);
        shortest_between(sides + 1, centre, blur, reach, range);
        const int simpler = fmpz_cmp(fmpq_denref(sides + 1), fmpq_denref(sides)) < 0;
        for (int turn = 0; turn < (both_sides ? 2 : 1) && !accepted; turn++) {
            const int side = simpler ^ turn;
            if ((has_refused[0] && fmpq_equal(sides + side, refused)) ||
                (has_refused[1] && fmpq_equal(sides + side, refused + 1)))
                continue;
            accepted = accepts(context, variable, sides + side);
            fmpq_set(refused + side, sides + side);
            has_refused[side] = true;
        }
    }
    return accepted;
}
