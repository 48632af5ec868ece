#include "report/integrate/solution.h"

#include "interval/decimal.h"
#include "support/environment.h"
#include "support/memory.h"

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

static void write_method(rk_text *text, const rk_method_info *info)
{
    rk_text_printf(text, "method: %s\nscheme: %s (order %d)\n", info->method,
                   info->scheme.length ? info->scheme.data : "unnamed", info->order);
    if (info->filter.data)
        rk_text_printf(text, "filter: %s\n", info->filter.data);
    if (info->remark.data)
        rk_text_printf(text, "note:   %s\n", info->remark.data);
}

char *rk_solution_text(const rk_solution *solution)
{
    rk_environment environment;
    rk_environment_enter(&environment);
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
    write_method(&text, &solution->info);
    for (int i = 0; i < solution->invariant_count; i++)
        rk_text_printf(&text, "%s  %s\n",
                       i ? "" : "The result rests on these invariants, which are assumed:\n",
                       solution->invariants[i]);
    rk_environment_leave(&environment);
    return rk_text_take(&text);
}

json_t *rk_json_take_string(rk_text *text)
{
    json_t *string = json_string(text->data);
    rk_text_clear(text);
    return string;
}

static void add_method(json_t *object, const rk_method_info *info)
{
    json_object_set_new(object, "method", json_string(info->method));
    json_object_set_new(object, "scheme",
                        json_string(info->scheme.length ? info->scheme.data : ""));
    json_object_set_new(object, "order", json_integer(info->order));
    if (info->filter.data)
        json_object_set_new(object, "filter", json_string(info->filter.data));
    if (info->remark.data)
        json_object_set_new(object, "note", json_string(info->remark.data));
}

static void add_invariants(json_t *object, const rk_solution *solution)
{
    json_t *texts = json_array();
    for (int i = 0; i < solution->invariant_count; i++)
        json_array_append_new(texts, json_string(solution->invariants[i]));
    json_object_set_new(object, "invariants", texts);
    if (!solution->contradicted)
        return;
    rk_text time = {0};
    rk_time_write(&time, solution->contradicted_at);
    json_object_set_new(
        object, "contradicted",
        json_pack("{ss,so}", "text", solution->contradicted, "t", rk_json_take_string(&time)));
}

json_t *rk_solution_object(const rk_solution *solution)
{
    json_t *object = json_object(), *states = json_object(), *limits = json_object();
    rk_text text = {0};
    json_object_set_new(object, "complete", json_boolean(solution->complete));
    rk_time_write(&text, solution->time);
    json_object_set_new(object, "t", rk_json_take_string(&text));
    json_object_set_new(object, "steps", json_integer(solution->steps));
    for (int i = 0; i < solution->states; i++)
        json_object_set_new(states, solution->names[i],
                            rk_json_from_interval(solution->box[i], DBL_DECIMAL_DIG));
    json_object_set_new(object, "y", states);
    write_width(&text, solution);
    json_object_set_new(object, "width", rk_json_take_string(&text));
    json_object_set_new(object, "pieces", json_integer(solution->pieces));
    add_method(object, &solution->info);
    for (int i = 0; i < RK_LIMIT_COUNT; i++)
        if (solution->limits[i])
            json_object_set_new(limits, limit_names[i], json_integer(solution->limits[i]));
    json_object_set_new(object, "limited_by", limits);
    if (solution->cause)
        json_object_set_new(object, "cause", json_string(solution->cause));
    if (solution->invariant_count)
        add_invariants(object, solution);
    return object;
}

char *rk_json_take_line(json_t *object)
{
    char *line = json_dumps(object, 0);
    rk_text text = {0};
    rk_text_printf(&text, "%s\n", line);
    free(line);
    json_decref(object);
    return rk_text_take(&text);
}

char *rk_solution_json(const rk_solution *solution)
{
    rk_environment environment;
    rk_environment_enter(&environment);
    char *line = rk_json_take_line(rk_solution_object(solution));
    rk_environment_leave(&environment);
    return line;
}
