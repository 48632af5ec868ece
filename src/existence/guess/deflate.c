/* Multiple roots and singular points of families, made regular by deflation: the equations F = 0
 * gain F' v = 0, for a new vector v with as many entries fixed as F' has null directions. */
#include "existence/guess/chart.h"

#include "support/memory.h"
#include "support/random.h"

enum { MAX_DEFLATIONS = 5, MAX_DEFLATED_TERMS = 1 << 21, MAX_DEFLATED_VARIABLES = 700 };

/* Long enough for a term of degree 7 to show in the residual. */
static const double PROBE_LENGTH = 2e-3;
/* A probe that ends above this may only have been too long. */
static const double LOST = 1e-12;

/* A direction in the null space, whose largest entry is 1. Takes from the tangent the variables
 * that determine such a direction, and marks them as leading. */
static void choose_direction(double *direction, bool *leading, rk_tangent *tangent,
                             rk_random *random)
{
    rk_span *span = &tangent->span;
    for (int k = 0; k < tangent->count; k++) {
        const double *axis = rk_span_vector(span, tangent->row_count + k);
        const double share = rk_random_between(random, -1, 1);
        for (int j = 0; j < tangent->count; j++)
            direction[j] += share * axis[j];
    }
    double largest = DBL_MIN;
    for (int k = 0; k < tangent->count; k++)
        largest = fmax(largest, fabs(direction[k]));
    for (int k = 0; k < tangent->count; k++)
        direction[k] /= largest;
    const int rank = span->rank;
    rk_span_take_largest(span, tangent->row_count, span->count, 0);
    for (int k = rank; k < span->rank; k++)
        leading[span->taken[k] - tangent->row_count] = true;
}

/* Whether solutions continue in that direction. A sharply curved family needs a shorter probe. */
static bool solutions_continue(rk_chart *chart, const rk_tangent *tangent, const double *direction,
                               const bool *leading)
{
    rk_chart_state state;
    rk_chart_save(&state, chart);
    bool found = false, lost = true;
    double length = PROBE_LENGTH;
    for (int attempt = 0; attempt < 3 && lost && !found; attempt++, length /= 16) {
        for (int k = 0; k < tangent->count; k++) {
            rk_coordinate *coordinate = &chart->point[tangent->variables[k]];
            coordinate->value.head += length * direction[k];
            coordinate->held = leading[k];
        }
        found = rk_chart_settle(chart, 10 * length);
        lost = chart->residual > LOST;
        rk_chart_restore(chart, &state);
    }
    rk_chart_state_clear(&state);
    return found;
}

static rk_node derivative(rk_system *system, rk_term term, const rk_node *slopes)
{
    if (term.kind == RK_TERM_ADD)
        return rk_system_add(system, slopes[term.left], slopes[term.right]);
    if (term.kind == RK_TERM_SUB)
        return rk_system_sub(system, slopes[term.left], slopes[term.right]);
    const rk_node first = rk_system_mul(system, slopes[term.left], term.right);
    return rk_system_add(system, first, rk_system_mul(system, term.left, slopes[term.right]));
}

static void deflate(rk_chart *chart, const rk_tangent *tangent, const double *direction,
                    const bool *leading)
{
    rk_system *system = &chart->system;
    const int terms = system->term_count, rows = chart->row_count;
    rk_node *slopes = RK_NEW(rk_node, terms);
    const rk_node zero = rk_system_fraction(system, 0, 1);
    for (rk_node n = 0; n < terms; n++)
        slopes[n] = zero;
    fmpq_t entry;
    fmpq_init(entry);
    for (int k = 0; k < tangent->count; k++) {
        const rk_node node = system->variables[tangent->variables[k]].node;
        rk_fmpq_set_double(entry, direction[k]);
        slopes[node] = leading[k] ? rk_system_constant(system, entry)
                                  : rk_chart_add_variable(chart, direction[k]);
    }
    fmpq_clear(entry);
    for (rk_node n = 0; n < terms; n++)
        if (!rk_term_is_leaf(&system->terms[n]))
            slopes[n] = derivative(system, system->terms[n], slopes);
    for (int i = 0; i < rows; i++)
        rk_chart_add_row(chart, slopes[chart->rows[i].node], RK_FROM_DEFLATION);
    free(slopes);
}

static bool has_room_to_deflate(const rk_chart *chart, const rk_tangent *tangent)
{
    return 3L * chart->system.term_count <= MAX_DEFLATED_TERMS &&
           2 * tangent->count <= MAX_DEFLATED_VARIABLES && chart->allowance > 0;
}

int rk_chart_regularise(rk_chart *chart)
{
    rk_random random = {2};
    int result = -1;
    bool hopeful = chart->residual < RK_CHART_NEARLY_ZERO;
    for (int level = 0; hopeful && result < 0; level++) {
        rk_tangent tangent;
        rk_tangent_init(&tangent, chart);
        const int dimension = rk_tangent_dimension(&tangent);
        const bool evident = dimension == 0 || tangent.span.rank == chart->row_count;
        double *direction = RK_NEW(double, tangent.count);
        bool *leading = RK_NEW(bool, tangent.count);
        choose_direction(direction, leading, &tangent, &random);
        hopeful = dimension > 0 && level < MAX_DEFLATIONS && has_room_to_deflate(chart, &tangent);
        if (chart->residual < RK_CHART_ZERO &&
            (evident || solutions_continue(chart, &tangent, direction, leading))) {
            result = dimension;
        } else if (hopeful) {
            deflate(chart, &tangent, direction, leading);
            rk_chart_settle(chart, chart->start->reach);
            hopeful = chart->residual < RK_CHART_NEARLY_ZERO && !rk_watch_expired(chart->watch);
        }
        free(direction);
        free(leading);
        rk_tangent_clear(&tangent);
    }
    return result;
}
