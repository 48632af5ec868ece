/* What holds at the start beyond the model's equations, and is worth keeping. */
#include "existence/guess/chart.h"

#include "model/simplifying.h"
#include "support/memory.h"

enum { MAX_REFUSALS = 48 };

/* Imposing relations may move the point this many times further than they were from holding. */
static const double LEVERAGE = 1000;

/* Either node = 0, or, where the variable is not -1, variable = the constant node. */
typedef struct {
    rk_node node;
    int variable;
} relation;

typedef struct {
    rk_chart *chart;
    relation *items;
    int count, capacity;
    int refusals;
    double tolerance, reach;
} relation_list;

static void propose(relation_list *list, rk_node node, int variable)
{
    RK_RESERVE(list->items, list->capacity, list->count + 1);
    list->items[list->count++] = (relation){node, variable};
}

/* x = 0, x - constant = 0 and constant - x = 0 become pins. */
static void propose_zero(relation_list *list, rk_node node)
{
    rk_system *system = &list->chart->system;
    const rk_term term = system->terms[node];
    if (term.kind == RK_TERM_VARIABLE) {
        propose(list, rk_system_fraction(system, 0, 1), term.left);
        return;
    }
    for (int side = 0; side < 2 && term.kind == RK_TERM_SUB; side++) {
        const rk_node first = side ? term.right : term.left, second = side ? term.left : term.right;
        const int variable = rk_system_variable_index(system, first);
        if (variable >= 0 && rk_system_constant_value(system, second)) {
            propose(list, second, variable);
            return;
        }
    }
    if (term.kind != RK_TERM_CONSTANT)
        propose(list, node, -1);
}

/* Marks the nodes that are near zero, or with `or_below` near or below it, at the chart's point
 * or at the start. */
static void mark_small(bool *small, relation_list *list, const rk_node *nodes, int count,
                       bool or_below)
{
    rk_chart *chart = list->chart;
    rk_chart_state state;
    rk_chart_save(&state, chart);
    for (int place = 0; place < 2; place++) {
        for (int v = 0; place == 1 && v < chart->start->count; v++)
            chart->point[v].value = rk_twofold_from_rational(&chart->start->values[v].value);
        rk_chart_evaluate(chart);
        for (int k = 0; k < count; k++) {
            const double value = rk_chart_value(chart, nodes[k]);
            small[k] |=
                value <= list->tolerance && value >= -(or_below ? list->reach : list->tolerance);
        }
    }
    rk_chart_restore(chart, &state);
    rk_chart_state_clear(&state);
}

static void propose_small(relation_list *list, const rk_node *nodes, int count)
{
    RK_SCOPED bool *small = RK_NEW(bool, count);
    mark_small(small, list, nodes, count, false);
    for (int k = 0; k < count; k++)
        if (small[k])
            propose_zero(list, nodes[k]);
}

static void propose_active(relation_list *list)
{
    const rk_system *system = &list->chart->system;
    RK_SCOPED rk_node *nodes = rk_system_constraint_nodes(system);
    RK_SCOPED bool *active = RK_NEW(bool, system->constraint_count);
    mark_small(active, list, nodes, system->constraint_count, true);
    for (int k = 0; k < system->constraint_count; k++)
        if (active[k] && system->constraints[k].requirement == RK_IS_NON_NEGATIVE)
            propose_zero(list, nodes[k]);
}

/* Only failures so large that the chart can tell whether mending them is consistent. */
static void propose_failed(relation_list *list)
{
    rk_chart *chart = list->chart;
    rk_chart_evaluate(chart);
    for (int k = 0; k < chart->system.constraint_count; k++) {
        const rk_constraint constraint = chart->system.constraints[k];
        if (constraint.requirement == RK_IS_NON_NEGATIVE &&
            rk_chart_value(chart, constraint.node) < -LEVERAGE * LEVERAGE * RK_CHART_ZERO)
            propose_zero(list, constraint.node);
    }
}

/* The shortest come first, as the likeliest to be meant. */
static void propose_firm(relation_list *list)
{
    rk_chart *chart = list->chart;
    const rk_start_value *values = chart->start->values;
    const int first = list->count;
    for (int v = 0; v < chart->start->count; v++) {
        if (!values[v].firm)
            continue;
        const relation pin = {rk_system_constant(&chart->system, &values[v].value), v};
        propose(list, pin.node, v);
        int k = list->count - 1;
        for (; k > first && fmpz_cmp(fmpq_denref(&values[list->items[k - 1].variable].value),
                                     fmpq_denref(&values[v].value)) > 0;
             k--)
            list->items[k] = list->items[k - 1];
        list->items[k] = pin;
    }
}

/* Each variable is tied to the first that is equal or opposite to it at the start. */
static void propose_ties(relation_list *list)
{
    rk_chart *chart = list->chart;
    const int count = chart->start->count;
    RK_SCOPED rk_twofold *sizes = RK_NEW(rk_twofold, count);
    RK_SCOPED bool *negative = RK_NEW(bool, count);
    for (int v = 0; v < count; v++) {
        const rk_twofold value = rk_twofold_from_rational(&chart->start->values[v].value);
        negative[v] = value.head < 0;
        sizes[v] = negative[v] ? (rk_twofold){-value.head, -value.tail} : value;
        int twin = 0;
        while (twin < v && rk_twofold_distance(sizes[twin], sizes[v]) > list->tolerance)
            twin++;
        if (twin < v && sizes[v].head > list->tolerance)
            propose(list,
                    (negative[v] == negative[twin] ? rk_system_sub : rk_system_add)(
                        &chart->system, chart->images[v], chart->images[twin]),
                    -1);
    }
}

static rk_node *copy_from_model(rk_chart *chart, const rk_node *nodes, int count)
{
    rk_node *copies = RK_CLONE(rk_node, nodes, count);
    rk_system_copy_nodes(copies, count, &chart->system, &chart->model->system, chart->images);
    return copies;
}

/* Butcher's C(k) for each row, and D(k) for each column. On them the order conditions of large
 * explicit schemes are regular, and their solutions lie in small fields. */
static void propose_assumptions(relation_list *list)
{
    rk_chart *chart = list->chart;
    const int s = chart->model->stages, highest = chart->model->order / 2 + 1;
    rk_model view = {.stages = s,
                     .a = copy_from_model(chart, chart->model->a, s * s),
                     .b = copy_from_model(chart, chart->model->b, s),
                     .c = copy_from_model(chart, chart->model->c, s)};
    view.system = chart->system; /* lent, and handed back below */
    RK_SCOPED rk_node *defects = RK_NEW(rk_node, 2 * s * highest);
    int count = 0;
    for (int k = 1; k <= highest; k++)
        for (int j = 0; j < s; j++) {
            if (k > 1)
                defects[count++] = rk_defect_c(&view, j, k);
            defects[count++] = rk_defect_d(&view, view.b, j, k);
        }
    chart->system = view.system;
    propose_small(list, defects, count);
    free(view.a);
    free(view.b);
    free(view.c);
}

static void propose_wishes(relation_list *list)
{
    const rk_start *start = list->chart->start;
    if (start->wish_count == 0)
        return;
    RK_SCOPED rk_node *wishes = copy_from_model(list->chart, start->wishes, start->wish_count);
    propose_small(list, wishes, start->wish_count);
}

static bool try_together(relation_list *list, int first, int end)
{
    rk_chart *chart = list->chart;
    rk_chart_state before;
    rk_chart_save(&before, chart);
    const int violations = rk_chart_violations(chart);
    for (int k = first; k < end; k++) {
        const relation item = list->items[k];
        if (item.variable < 0)
            rk_chart_add_row(chart, item.node, RK_FROM_RELATION);
        else if (!chart->point[item.variable].held)
            rk_chart_hold(chart, item.variable,
                          rk_system_constant_value(&chart->system, item.node));
    }
    /* At a root of high multiplicity the residual stalls above zero, with or without them. */
    const bool consistent = rk_chart_settle(chart, list->reach) ||
                            (before.residual >= RK_CHART_ZERO && chart->residual < before.residual);
    const bool kept = consistent && rk_chart_distance(chart, &before) <= list->reach &&
                      rk_chart_violations(chart) <= violations;
    if (!kept)
        rk_chart_restore(chart, &before);
    else if (chart->residual >= before.residual / 2)
        chart->uncertainty = fmax(chart->uncertainty, before.uncertainty);
    rk_chart_state_clear(&before);
    return kept;
}

/* Earlier relations win over later ones. */
static void impose(relation_list *list, int first, int end)
{
    if (first == end || list->refusals >= MAX_REFUSALS || try_together(list, first, end))
        return;
    list->refusals++;
    if (end - first > 1) {
        impose(list, first, (first + end) / 2);
        impose(list, (first + end) / 2, end);
    }
}

static double distance_from_start(const rk_chart *chart)
{
    double distance = 0;
    for (int v = 0; v < chart->start->count; v++) {
        const rk_twofold start = rk_twofold_from_rational(&chart->start->values[v].value);
        distance = fmax(distance, rk_twofold_distance(chart->point[v].value, start));
    }
    return distance;
}

bool rk_chart_keep_relations(rk_chart *chart, bool all)
{
    relation_list list = {.chart = chart};
    list.tolerance = fmax(fmax(chart->start->tolerance, 30 * chart->uncertainty), RK_CHART_ZERO);
    list.reach =
        fmin(LEVERAGE * fmax(list.tolerance, distance_from_start(chart)), chart->start->reach);
    if (chart->start->leeway > 0)
        list.reach = fmax(chart->start->leeway, 30 * chart->uncertainty + RK_CHART_ZERO);
    if (!chart->start->loose)
        propose_active(&list);
    const int active = list.count;
    if (all) {
        propose_small(&list, chart->images, chart->start->count);
        propose_wishes(&list);
        propose_assumptions(&list);
        propose_ties(&list);
        propose_firm(&list);
    }
    const int proposed = list.count;
    impose(&list, 0, proposed);
    if (chart->start->loose) {
        propose_failed(&list);
        impose(&list, proposed, list.count);
    }
    free(list.items);
    return proposed > active;
}
