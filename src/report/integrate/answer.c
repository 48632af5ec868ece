/* An answer as text, and as JSON. */
#include "temporal/answer.h"

#include "interval/decimal.h"
#include "report/integrate/solution.h"
#include "support/environment.h"
#include "support/memory.h"

enum { BOXES_SHOWN = 10 };

static const char *const verdict_names[] = {
    [RK_UNKNOWN] = "unknown", [RK_TRUE] = "true", [RK_FALSE] = "false"};
static const char *const box_names[] = {
    [RK_UNKNOWN] = "undecided", [RK_TRUE] = "inside", [RK_FALSE] = "refuted"};
static const rk_truth box_order[] = {RK_TRUE, RK_UNKNOWN, RK_FALSE};

static void write_doubt(rk_text *text, const rk_decision *decision)
{
    static const char *const reasons[] = {
        [RK_DOUBT_TOO_CLOSE] = "a trajectory comes within the enclosure's width of the boundary",
        [RK_DOUBT_PIECES] = "the uncertain start needs more pieces than are allowed",
        [RK_DOUBT_UNDEFINED] = "the condition is not proved defined: ",
        [RK_DOUBT_STALLED] = "the integration failed first",
        [RK_DOUBT_VACUOUS] = "an invariant is contradicted",
        [RK_DOUBT_STOPPED] = "stopped by the time limit or an interrupt"};
    rk_text_add(text, reasons[decision->doubt]);
    if (decision->doubt == RK_DOUBT_UNDEFINED)
        rk_text_add(text, rk_fault_describe(decision->fault));
}

/* NULL for a variable that is no input: it follows from the others. To free(). */
static char *input_name(const rk_ivp *problem, int index)
{
    const rk_ivp_variable *variable = &problem->variables[index];
    rk_text name = {0};
    if (!rk_ivp_is_input(problem, index))
        return NULL;
    if (variable->name)
        rk_text_add(&name, variable->name);
    else
        rk_text_printf(&name, "line %d, column %d", variable->line, variable->column);
    return rk_text_take(&name);
}

static void write_value(rk_text *text, const rk_ivp_variable *variable, rk_interval value)
{
    if (value.hi - value.lo <= 0x1p-40 * rk_interval_magnitude(variable->range)) {
        rk_text_add(text, " = ");
        rk_time_write(text, value);
    } else {
        rk_text_add(text, " somewhere in ");
        rk_decimal_write_interval(text, value, DBL_DECIMAL_DIG);
    }
}

static void write_witness(rk_text *text, const rk_ivp *problem, const rk_verdict *verdict)
{
    const rk_decision *decision = &verdict->decision;
    const bool instant = decision->from.lo == decision->to.lo;
    const char *lead = instant ? "at" : decision->somewhere ? "for some" : "for";
    rk_text_printf(text, "%s %s %s", lead, problem->time_name, instant ? "= " : "in [");
    rk_time_write(text, decision->from);
    if (!instant) {
        rk_text_add(text, ", ");
        rk_time_write(text, decision->to);
        rk_text_add(text, "]");
    }
    const char *joint = ", from ";
    for (int j = 0; j < problem->count; j++) {
        RK_SCOPED char *name = input_name(problem, j);
        if (!name)
            continue;
        rk_text_printf(text, problem->variables[j].name ? "%s%s" : "%s(%s)", joint, name);
        write_value(text, &problem->variables[j], verdict->witness[j]);
        joint = ", ";
    }
}

/* Cuts are written exactly. An end of the sought range that is no double is rounded outward in an
 * undecided box. In a decided one it is written exactly if it is a short decimal, and else rounded
 * inward: the verdict may fail just beyond it. */
static void write_end(rk_text *text, const rk_ivp_variable *variable, rk_truth truth,
                      rk_interval side, bool upper)
{
    const double end = upper ? side.hi : side.lo;
    const rk_interval fringe = upper ? (rk_interval){rk_max(variable->inner.hi, side.lo), end}
                                     : (rk_interval){end, rk_min(variable->inner.lo, side.hi)};
    if (fringe.lo >= fringe.hi)
        rk_time_write(text, rk_interval_point(end));
    else if (truth && !(upper ? variable->short_hi : variable->short_lo) &&
             variable->inner.lo < variable->inner.hi)
        rk_decimal_write_double(text, upper ? fringe.lo : fringe.hi, DBL_DECIMAL_DIG,
                                upper ? MPFR_RNDD : MPFR_RNDU);
    else if (truth)
        rk_time_write(text, fringe);
    else
        rk_decimal_write_double(text, end, DBL_DECIMAL_DIG, upper ? MPFR_RNDU : MPFR_RNDD);
}

static void write_box(rk_text *text, const rk_ivp *problem, const rk_interval *box)
{
    for (int s = 0; s < problem->sought_count; s++) {
        const rk_ivp_variable *variable = &problem->variables[problem->sought[s]];
        rk_text_printf(text, "%s%s in [", s ? ", " : "    ", variable->name);
        write_end(text, variable, RK_TRUE, box[s], false);
        rk_text_add(text, ", ");
        write_end(text, variable, RK_TRUE, box[s], true);
        rk_text_add(text, "]");
    }
    rk_text_add(text, "\n");
}

static void write_largest(rk_text *text, const rk_query_answer *answer)
{
    const rk_paving *paving = &answer->paving;
    const int count = paving->by_truth[RK_TRUE].count;
    RK_SCOPED bool *shown = RK_NEW(bool, count);
    for (int row = 0; row < count && row < BOXES_SHOWN; row++) {
        const int best = rk_paving_largest(paving, answer->problem, RK_TRUE, shown);
        shown[best] = true;
        write_box(text, answer->problem, rk_paving_box(paving, RK_TRUE, best));
    }
    if (count > BOXES_SHOWN)
        rk_text_printf(text, "    and %d smaller, which the JSON lists\n", count - BOXES_SHOWN);
}

static void write_paving(rk_text *text, const rk_query_answer *answer)
{
    static const char *const headings[] = {
        [RK_TRUE] = "Found values for which every check holds:\n",
        [RK_UNKNOWN] = "No value is proved, and some are undecided:\n",
        [RK_FALSE] = "Proved: no value makes every check hold.\n"};
    const rk_ivp *problem = answer->problem;
    const rk_paving *paving = &answer->paving;
    if (paving->cause)
        rk_text_printf(text, "The search stopped early: %s.\n", paving->cause);
    rk_text_add(text, headings[rk_paving_truth(paving)]);
    for (int k = 0; k < RK_COUNT(box_order); k++) {
        const rk_truth truth = box_order[k];
        const int count = paving->by_truth[truth].count;
        rk_text_printf(text, "  %s: %.4g%% of the range, in %d box%s\n", box_names[truth],
                       100 * rk_paving_share(paving, problem, truth), count,
                       count == 1 ? "" : "es");
        if (truth == RK_TRUE)
            write_largest(text, answer);
    }
    for (int s = 0; s < problem->sought_count; s++) {
        rk_text_printf(text, "%s%s", s ? ", " : "\nWhat follows is for ",
                       problem->variables[problem->sought[s]].name);
        write_value(text, &problem->variables[problem->sought[s]],
                    answer->origin[problem->sought[s]]);
    }
    rk_text_add(text, ".\n");
}

char *rk_answer_text(const rk_query_answer *answer)
{
    RK_GUARD_ENVIRONMENT;
    const rk_claims *checks = &answer->problem->conditions.checks;
    rk_text text = {0};
    if (answer->paving.dimension)
        write_paving(&text, answer);
    char *solution = rk_solution_text(answer->solution);
    rk_text_add(&text, solution);
    free(solution);
    for (int c = 0; c < checks->count; c++) {
        const rk_verdict *verdict = &answer->verdicts[c];
        const rk_truth truth = verdict->decision.truth;
        rk_text_printf(&text, "check %s: %s\n", checks->items[c].text, verdict_names[truth]);
        if (truth == RK_TRUE)
            continue;
        rk_text_add(&text, truth ? "  it fails " : "  ");
        if (truth)
            write_witness(&text, answer->problem, verdict);
        else
            write_doubt(&text, &verdict->decision);
        rk_text_add(&text, "\n");
    }
    return rk_text_take(&text);
}

static json_t *witness_object(const rk_ivp *problem, const rk_verdict *verdict)
{
    json_t *initial = json_object(), *parameters = json_object();
    for (int j = 0; j < problem->count; j++) {
        RK_SCOPED char *name = input_name(problem, j);
        if (name)
            rk_json_put(j < problem->states ? initial : parameters, name,
                        rk_json_from_interval(verdict->witness[j], DBL_DECIMAL_DIG));
    }
    return json_pack("{so,so,s[oo]}", "initial", initial, "parameters", parameters, "t",
                     rk_json_from_time(verdict->decision.from),
                     rk_json_from_time(verdict->decision.to));
}

static json_t *check_object(const rk_query_answer *answer, int check)
{
    const rk_verdict *verdict = &answer->verdicts[check];
    const rk_truth truth = verdict->decision.truth;
    json_t *object =
        json_pack("{ss,ss}", "text", answer->problem->conditions.checks.items[check].text,
                  "verdict", verdict_names[truth]);
    if (truth == RK_FALSE)
        rk_json_put(object, "witness", witness_object(answer->problem, verdict));
    if (truth == RK_UNKNOWN) {
        rk_text cause = {0};
        write_doubt(&cause, &verdict->decision);
        rk_json_put(object, "cause", rk_json_take_string(&cause));
    }
    return object;
}

static json_t *box_object(const rk_ivp *problem, const rk_interval *box, rk_truth truth)
{
    json_t *object = json_object();
    for (int s = 0; s < problem->sought_count; s++) {
        const rk_ivp_variable *variable = &problem->variables[problem->sought[s]];
        rk_text lo = {0}, hi = {0};
        write_end(&lo, variable, truth, box[s], false);
        write_end(&hi, variable, truth, box[s], true);
        rk_json_put(object, variable->name, rk_json_take_pair(&lo, &hi));
    }
    return object;
}

static json_t *paving_object(const rk_query_answer *answer)
{
    const rk_ivp *problem = answer->problem;
    const rk_paving *paving = &answer->paving;
    json_t *object = json_object(), *chosen = json_object();
    for (int k = 0; k < RK_COUNT(box_order); k++) {
        const rk_truth truth = box_order[k];
        json_t *boxes = json_array();
        for (int b = 0; b < paving->by_truth[truth].count; b++)
            json_array_append_new(boxes,
                                  box_object(problem, rk_paving_box(paving, truth, b), truth));
        rk_json_put(object, box_names[truth], boxes);
    }
    for (int s = 0; s < problem->sought_count; s++)
        rk_json_put(chosen, problem->variables[problem->sought[s]].name,
                    rk_json_from_interval(answer->origin[problem->sought[s]], DBL_DECIMAL_DIG));
    rk_json_put(object, "chosen", chosen);
    if (paving->cause)
        rk_json_put(object, "cause", json_string(paving->cause));
    return object;
}

char *rk_answer_json(const rk_query_answer *answer)
{
    RK_GUARD_ENVIRONMENT;
    json_t *object = rk_solution_object(answer->solution), *checks = json_array();
    for (int c = 0; c < rk_ivp_check_count(answer->problem); c++)
        json_array_append_new(checks, check_object(answer, c));
    rk_json_put(object, "checks", checks);
    if (answer->paving.dimension)
        rk_json_put(object, "found", paving_object(answer));
    return rk_json_take_line(object, 0, "\n");
}
