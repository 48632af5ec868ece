#include "ode/driver/plan.h"

#include "ode/chaplygin/chaplygin.h"
#include "support/error.h"
#include "support/memory.h"
#include <strings.h>

static const double default_tolerance = 1e-12;
static const double most_fixed_steps = 1e12;
static const double default_piece_memory = 256e6, most_piece_memory = 4e9; /* bytes */

enum {
    DEFAULT_PIECES = 1024,
    MOST_PIECES = 1000000,
    MOST_FILTERED_STATES = 2 * RK_IVP_MAX_VARIABLES
};

rk_integrate_options *rk_integrate_options_new(void)
{
    return RK_NEW(rk_integrate_options, 1);
}

void rk_integrate_options_free(rk_integrate_options *options)
{
    free(options);
}

void rk_integrate_options_set_scheme(rk_integrate_options *options, const rk_tableau *scheme)
{
    options->scheme = scheme;
}

rk_status rk_integrate_options_set_method(rk_integrate_options *options, const char *name,
                                          rk_error *error)
{
    if (!name || strcasecmp(name, "auto") == 0)
        options->method = RK_METHOD_AUTOMATIC;
    else if (strcasecmp(name, "rk") == 0)
        options->method = RK_METHOD_RUNGE_KUTTA;
    else if (strcasecmp(name, "chaplygin") == 0)
        options->method = RK_METHOD_CHAPLYGIN;
    else
        return RK_FAIL(error, "unknown method '%.60s'; the methods are rk, chaplygin and auto",
                       name);
    return RK_OK;
}

rk_status rk_integrate_options_set_filter(rk_integrate_options *options, const char *filter,
                                          rk_error *error)
{
    if (filter)
        return rk_hermite_shape_read(&options->filter, filter, error);
    options->filter = (rk_hermite_shape){0};
    return RK_OK;
}

rk_status rk_integrate_options_set_tolerance(rk_integrate_options *options, double tolerance,
                                             rk_error *error)
{
    if (tolerance != 0 && !(tolerance >= 1e-20 && tolerance <= 1))
        return RK_FAIL(error, "the tolerance must lie between 1e-20 and 1");
    options->tolerance = tolerance;
    return RK_OK;
}

rk_status rk_integrate_options_set_step(rk_integrate_options *options, double step, rk_error *error)
{
    if (!(step >= 0 && step <= DBL_MAX))
        return RK_FAIL(error, "the step must be positive and finite");
    options->step = step;
    return RK_OK;
}

rk_status rk_integrate_options_set_pieces(rk_integrate_options *options, int pieces,
                                          rk_error *error)
{
    if (pieces < 0 || pieces > MOST_PIECES)
        return RK_FAIL(error, "the number of pieces must lie between 1 and %d", MOST_PIECES);
    options->pieces = pieces;
    return RK_OK;
}

rk_status rk_integrate_options_set_time_limit(rk_integrate_options *options, double seconds,
                                              rk_error *error)
{
    if (!(seconds >= 0))
        return RK_FAIL(error, "the time limit must not be negative");
    options->time_limit = seconds;
    return RK_OK;
}

void rk_integrate_options_set_observer(rk_integrate_options *options, rk_segment_observer *observer,
                                       void *context)
{
    options->observer = observer;
    options->context = context;
}

static const char *default_scheme(double tolerance)
{
    if (tolerance >= 1e-4)
        return "gauss-3";
    if (tolerance >= 1e-7)
        return "gauss-4";
    return tolerance >= 1e-10 ? "gauss-6" : "gauss-8";
}

static rk_status choose_scheme(rk_ivp_plan *plan, const rk_tableau *given, rk_watch *watch,
                               rk_error *error)
{
    if (!given && plan->kind == RK_METHOD_CHAPLYGIN) {
        rk_chaplygin_default_scheme(&plan->method, plan->tolerance, watch, &plan->arena);
        return RK_OK;
    }
    rk_tableau *bundled = NULL;
    const rk_status status =
        given ? RK_OK : rk_catalogue_load(&bundled, default_scheme(plan->tolerance), error);
    if (status == RK_OK)
        rk_ode_scheme_init(&plan->method, given ? given : bundled, watch, &plan->arena);
    rk_tableau_free(bundled);
    return status;
}

static int piece_limit(int variables, int asked)
{
    const double bytes = 16.0 * variables * variables;
    const double room = (asked ? most_piece_memory : default_piece_memory) / bytes;
    return (int)rk_min(asked ? asked : DEFAULT_PIECES, room);
}

/* The order of the error bound, which for Chaplygin's method is that of the defect. */
static int error_order(const rk_ivp_plan *plan)
{
    const int order = plan->method.order > 1 ? plan->method.order : 1, stages = plan->method.stages;
    if (plan->kind == RK_METHOD_CHAPLYGIN)
        return stages < order ? stages : order;
    return plan->filter.total > order ? plan->filter.total : order;
}

rk_status rk_ivp_plan_init(rk_ivp_plan *plan, const rk_ivp *problem,
                           const rk_integrate_options *options, rk_watch *watch, rk_error *error)
{
    const int span = options->filter.nodes ? options->filter.nodes - 1 : 1;
    *plan =
        (rk_ivp_plan){.problem = problem,
                      .kind = options->method,
                      .filter = options->filter,
                      .scheme_given = options->scheme != NULL,
                      .tolerance = options->tolerance > 0 ? options->tolerance : default_tolerance,
                      .step = options->step,
                      .max_pieces = piece_limit(span * problem->count, options->pieces)};
    const double farthest = rk_max(fabs(problem->start.lo), fabs(problem->end.hi));
    if (plan->step > 0 && plan->step * most_fixed_steps < farthest)
        return RK_FAIL(error, "a step of %g is too short for times as large as %g", plan->step,
                       farthest);
    if (plan->filter.nodes && plan->kind == RK_METHOD_CHAPLYGIN)
        return RK_FAIL(error,
                       "a filter prunes the steps of the method rk, and not those of chaplygin");
    if (span * problem->states > MOST_FILTERED_STATES)
        return RK_FAIL(error, "a filter over %d steps takes at most %d states", span,
                       MOST_FILTERED_STATES / span);
    const rk_status status = choose_scheme(plan, options->scheme, watch, error);
    if (status != RK_OK)
        return status;
    if (options->tolerance == 0) /* a low order gets what steps of about 0.001 can give */
        plan->tolerance = rk_max(plan->tolerance, pow(1e-3, error_order(plan) + 1));
    return RK_OK;
}

void rk_ivp_plan_clear(rk_ivp_plan *plan)
{
    rk_arena_clear(&plan->arena);
}
