#include "report/integrate/solution.h"

#include "interval/decimal.h"
#include "support/environment.h"

static const char *const limit_names[RK_LIMIT_COUNT] = {
    [RK_LIMIT_DRIVER] = "pace",         [RK_LIMIT_TOLERANCE] = "tolerance",
    [RK_LIMIT_ENCLOSURE] = "enclosure", [RK_LIMIT_SENSITIVITY] = "sensitivity",
    [RK_LIMIT_STAGES] = "stages",       [RK_LIMIT_NONLINEARITY] = "nonlinearity",
    [RK_LIMIT_FAULT] = "domain"};

static void write_width(rk_text *text, const rk_solution *solution)
{
    double width = 0;
    for (int i = 0; i < solution->states; i++) {
        const rk_interval x = solution->box[i];
        width = rk_max(width, rk_sum_error(x.hi, -x.lo) > 0 ? rk_interval_width(x) : x.hi - x.lo);
    }
    rk_decimal_write_double(text, width, 3, MPFR_RNDU);
}

char *rk_solution_text(const rk_solution *solution)
{
    RK_GUARD_ENVIRONMENT;
    rk_text text = {0};
    if (!solution->complete)
        rk_text_printf(&text, "Stopped early: %s.\nLast proved enclosure, at ", solution->cause);
    else
        rk_text_add(&text, "Proved enclosure at ");
    rk_text_printf(&text, "%s = ", solution->time_name);
    rk_time_write(&text, solution->time);
    rk_text_add(&text, ":\n");
    for (int i = 0; i < solution->states; i++) {
        rk_text_printf(&text, "  %s in ", solution->names[i]);
        rk_decimal_write_interval(&text, solution->box[i], DBL_DECIMAL_DIG);
        rk_text_add(&text, "\n");
    }
    rk_text_add(&text, "width:  ");
    write_width(&text, solution);
    rk_text_printf(&text, "\nsteps:  %ld, %s %g\n", solution->steps,
                   solution->step > 0 ? "of length" : "at tolerance",
                   solution->step > 0 ? solution->step : solution->tolerance);
    if (solution->pieces > 1)
        rk_text_printf(&text, "pieces: %d\n", solution->pieces);
    rk_text_printf(&text, "method: %s\nscheme: %s (order %d)\n", solution->method,
                   *solution->scheme ? solution->scheme : "unnamed", solution->order);
    if (solution->filter)
        rk_text_printf(&text, "filter: %s\n", solution->filter);
    if (solution->remark)
        rk_text_printf(&text, "note:   %s\n", solution->remark);
    for (int i = 0; i < solution->invariant_count; i++)
        rk_text_printf(&text, "%s  %s\n",
                       i ? "" : "The result rests on these invariants, which are assumed:\n",
                       solution->invariants[i]);
    return rk_text_take(&text);
}

json_t *rk_json_from_time(rk_interval time)
{
    rk_text text = {0};
    rk_time_write(&text, time);
    return rk_json_take_string(&text);
}

/* Leaves out a string that is NULL. */
static void put_string(json_t *object, const char *key, const char *string)
{
    if (string)
        rk_json_put(object, key, json_string(string));
}

json_t *rk_solution_object(const rk_solution *solution)
{
    json_t *states = json_object(), *limits = json_object(), *invariants = json_array();
    for (int i = 0; i < solution->states; i++)
        rk_json_put(states, solution->names[i],
                    rk_json_from_interval(solution->box[i], DBL_DECIMAL_DIG));
    for (int i = 0; i < RK_LIMIT_COUNT; i++)
        if (solution->limits[i])
            rk_json_put(limits, limit_names[i], json_integer(solution->limits[i]));
    for (int i = 0; i < solution->invariant_count; i++)
        json_array_append_new(invariants, json_string(solution->invariants[i]));
    rk_text width = {0};
    write_width(&width, solution);
    json_t *object =
        json_pack("{sb,so,sI,so,so,si,ss}", "complete", solution->complete, "t",
                  rk_json_from_time(solution->time), "steps", (json_int_t)solution->steps, "y",
                  states, "width", rk_json_take_string(&width), "pieces", solution->pieces,
                  "method", solution->method);
    put_string(object, "scheme", solution->scheme);
    rk_json_put(object, "order", json_integer(solution->order));
    put_string(object, "filter", solution->filter);
    put_string(object, "note", solution->remark);
    rk_json_put(object, "limited_by", limits);
    put_string(object, "cause", solution->cause);
    if (solution->invariant_count)
        json_object_set(object, "invariants", invariants);
    json_decref(invariants);
    if (solution->contradicted)
        rk_json_put(object, "contradicted",
                    json_pack("{ss,so}", "text", solution->contradicted, "t",
                              rk_json_from_time(solution->contradicted_at)));
    return object;
}

char *rk_solution_json(const rk_solution *solution)
{
    RK_GUARD_ENVIRONMENT;
    return rk_json_take_line(rk_solution_object(solution), 0, "\n");
}
