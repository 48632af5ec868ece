/* rk_verify, and what its report gives a caller. */
#include "report/measures.h"
#include "report/verify/parts.h"
#include "support/environment.h"
#include "support/error.h"
#include "support/memory.h"

struct rk_report {
    rk_order order;
    int stages, embedded_order, stage_order;
    rk_answer answers[RK_PROPERTY_COUNT];
    rk_measures measures;
    json_t *findings;
    char *name, *text, *json;
};

static rk_report *report_new(const rk_verification *v)
{
    const rk_analysis *analysis = &v->table;
    rk_report *report = RK_NEW(rk_report, 1);
    report->order = analysis->order[RK_ROW_B];
    report->embedded_order =
        analysis->box.has_embedded ? analysis->order[RK_ROW_EMBEDDED].order : -1;
    report->name = rk_clone_string(analysis->tableau->name);
    report->stages = analysis->tableau->stages;
    report->measures = v->measures;
    report->stage_order = v->structure.stage_order;
    for (int k = 0; k < RK_PROPERTY_COUNT; k++)
        report->answers[k] = v->verdicts[k].answer;
    report->findings = rk_verification_findings(v);
    rk_text text = {0};
    rk_verification_write(&text, v, report->findings);
    report->text = rk_text_take(&text);
    report->json = rk_json_take_line(rk_verification_json(v, report->findings), 0, "");
    return report;
}

rk_status rk_verify(rk_report **report, const rk_tableau *tableau, const rk_verify_options *options,
                    const rk_monitor *monitor, rk_error *error)
{
    const rk_verify_options chosen = options ? *options : (rk_verify_options){0};
    *report = NULL;
    if (chosen.order[RK_ROW_EMBEDDED] > 0 && !tableau->has_embedded)
        return RK_FAIL(error, "an embedded order is claimed, but there is one row of weights");
    rk_watch watch;
    rk_verification v;
    RK_GUARD_ENVIRONMENT;
    rk_watch_init(&watch, monitor, chosen.time_limit);
    rk_verification_init(&v, tableau, &chosen, &watch);
    const rk_status status = v.status;
    *report = report_new(&v);
    rk_verification_clear(&v);
    return status;
}

void rk_report_free(rk_report *report)
{
    if (!report)
        return;
    json_decref(report->findings);
    free(report->name);
    free(report->text);
    free(report->json);
    free(report);
}

int rk_report_order(const rk_report *report)
{
    return report->order.order;
}

bool rk_report_order_is_exact(const rk_report *report)
{
    return report->order.exact;
}

int rk_report_embedded_order(const rk_report *report)
{
    return report->embedded_order;
}

int rk_report_stage_order(const rk_report *report)
{
    return report->stage_order;
}

rk_answer rk_report_property(const rk_report *report, rk_property property)
{
    return (unsigned)property < RK_PROPERTY_COUNT ? report->answers[property] : RK_ANSWER_UNKNOWN;
}

bool rk_report_measure(double *lo, double *hi, const rk_report *report, const char *name)
{
    return rk_measures_get(lo, hi, &report->measures, name);
}

char *rk_report_comparison(const rk_report *const *reports, int count)
{
    RK_GUARD_ENVIRONMENT;
    RK_SCOPED rk_measured_scheme *schemes = RK_NEW(rk_measured_scheme, FLINT_MAX(count, 0));
    for (int k = 0; k < count; k++)
        schemes[k] = (rk_measured_scheme){reports[k]->name,
                                          reports[k]->stages,
                                          {reports[k]->order.order, reports[k]->embedded_order},
                                          reports[k]->measures};
    rk_text text = {0};
    rk_measures_write_table(&text, "", schemes, count);
    return rk_text_take(&text);
}

int rk_report_finding_count(const rk_report *report)
{
    return (int)json_array_size(report->findings);
}

static const char *finding_text(const rk_report *report, int index, const char *key)
{
    return json_string_value(json_object_get(json_array_get(report->findings, (size_t)index), key));
}

const char *rk_report_finding_message(const rk_report *report, int index)
{
    return finding_text(report, index, "message");
}

const char *rk_report_finding_entry(const rk_report *report, int index)
{
    return finding_text(report, index, "entry");
}

const char *rk_report_finding_suggestion(const rk_report *report, int index)
{
    return finding_text(report, index, "suggestion");
}

const char *rk_report_text(const rk_report *report)
{
    return report->text;
}

const char *rk_report_json(const rk_report *report)
{
    return report->json;
}
