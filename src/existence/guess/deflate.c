/* Multiple roots and singular points of families, made regular by deflation: the equations F = 0
 * gain F' v = 0, for a new vector v with as many entries fixed as F' has null directions. */
#include "existence/guess/chart.h"

#include "linalg/vector.h"
#include "support/memory.h"
#include "support/random.h"

enum { MAX_DEFLATIONS = 5, MAX_DEFLATED_TERMS = 1 << 21, MAX_DEFLATED_VARIABLES = 700 };

/* Long enough for a term of degree 7 to show in the residual. */
static const double PROBE_LENGTH = 2e-3;
/* A probe that ends above this may only have been too long. */
static const double LOST = 1e-12;

/* A direction in the null space, whose largest entry is 1. Takes the axes of some variables that
 * determine such a direction: the leading ones. */
static void choose_direction(double *direction, const rk_chart *chart, rk_tangent *tangent,
                             rk_random *random)
{
    const int n = tangent->size;
    RK_SCOPED double *shares = RK_NEW(double, n);
    for (int v = 0; v < n; v++)
        shares[v] = chart->point[v].held ? 0 : rk_random_between(random, -1, 1);
    for (int i = 0; i < tangent->dimension; i++)
        rk_vector_add(direction, rk_vector_dot(shares, &tangent->basis[i * n], n),
                      &tangent->basis[i * n], n);
    const double largest = fmax(rk_vector_largest(direction, n), DBL_MIN);
    for (int v = 0; v < n; v++)
        direction[v] /= largest;
    rk_qr_take_largest(&tangent->axes, 0, n, 0);
}

/* Whether solutions continue in that direction. A sharply curved family needs a shorter probe. */
static bool solutions_continue(rk_chart *chart, const rk_tangent *tangent, const double *direction)
{
    rk_chart_state state;
    rk_chart_save(&state, chart);
    bool found = false, lost = true;
    double length = PROBE_LENGTH;
    for (int attempt = 0; attempt < 3 && lost && !found; attempt++, length /= 16) {
        for (int v = 0; v < tangent->size; v++)
            if (!chart->point[v].held) {
                chart->point[v].value.head += length * direction[v];
                chart->point[v].held = tangent->axes.is_taken[v];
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

static void deflate(rk_chart *chart, const rk_tangent *tangent, const double *direction)
{
    rk_system *system = &chart->system;
    const int terms = system->term_count, rows = chart->row_count;
    RK_SCOPED rk_node *slopes = RK_NEW(rk_node, terms);
    const rk_node zero = rk_system_fraction(system, 0, 1);
    for (rk_node n = 0; n < terms; n++)
        slopes[n] = zero;
    RK_FMPQ(entry);
    for (int v = 0; v < tangent->size; v++) {
        if (chart->point[v].held)
            continue;
        const rk_node node = system->variables[v].node;
        rk_fmpq_set_double(entry, direction[v]);
        slopes[node] = tangent->axes.is_taken[v] ? rk_system_constant(system, entry)
                                                 : rk_chart_add_variable(chart, direction[v]);
    }
    for (rk_node n = 0; n < terms; n++)
        if (!rk_term_is_leaf(&system->terms[n]))
            slopes[n] = derivative(system, system->terms[n], slopes);
    for (int i = 0; i < rows; i++)
        rk_chart_add_row(chart, slopes[chart->rows[i].node], RK_FROM_DEFLATION);
}

static bool has_room_to_deflate(const rk_chart *chart)
{
    int free_count;
    free(rk_chart_free_variables(&free_count, chart));
    return 3L * chart->system.term_count <= MAX_DEFLATED_TERMS &&
           2 * free_count <= MAX_DEFLATED_VARIABLES && chart->allowance > 0;
}

int rk_chart_regularise(rk_chart *chart)
{
    rk_random random = {2};
    int result = -1;
    bool hopeful = chart->residual < RK_CHART_NEARLY_ZERO;
    for (int level = 0; hopeful && result < 0; level++) {
        rk_tangent tangent;
        rk_arena arena = {0};
        rk_chart_tangent(&tangent, &arena, chart);
        const int dimension = tangent.dimension;
        const bool evident = dimension == 0 || rk_tangent_is_regular(&tangent);
        double *direction = RK_NEW_IN(&arena, double, tangent.size);
        choose_direction(direction, chart, &tangent, &random);
        hopeful = dimension > 0 && level < MAX_DEFLATIONS && has_room_to_deflate(chart);
        if (!isfinite(rk_vector_dot(direction, direction, tangent.size))) {
            hopeful = false;
        } else if (chart->residual < RK_CHART_ZERO &&
                   (evident || solutions_continue(chart, &tangent, direction))) {
            result = dimension;
        } else if (hopeful) {
            deflate(chart, &tangent, direction);
            rk_chart_settle(chart, chart->start->reach);
            hopeful = chart->residual < RK_CHART_NEARLY_ZERO && !rk_watch_expired(chart->watch);
        }
        rk_arena_clear(&arena);
    }
    return result;
}
