/* What is wrong with a table, in words. */
#include "analysis/verdict.h"
#include "report/verify/parts.h"

enum { MOST_NAMED_CHANGES = 4 };

/* Appends a finding that names no entry, and empties the message. The array keeps the result. */
static json_t *add_finding(json_t *findings, const char *kind, rk_text *message)
{
    json_t *finding =
        json_pack("{s:n, s:n, s:s, s:s, s:n, s:n, s:[]}", "entry", "suggestion", "message",
                  message->data, "kind", kind, "line", "column", "changes");
    json_array_append_new(findings, finding);
    rk_text_clear(message);
    return finding;
}

static void name_entry(json_t *finding, const rk_tableau *tableau, int index,
                       const char *suggestion)
{
    const rk_entry *entry = tableau->entries + index;
    rk_json_put(finding, "entry", json_string(rk_entry_name(tableau->stages, index).text));
    if (suggestion)
        rk_json_put(finding, "suggestion", json_string(suggestion));
    if (entry->line > 0) {
        rk_json_put(finding, "line", json_integer(entry->line));
        rk_json_put(finding, "column", json_integer(entry->column));
    }
}

static void list_changes(json_t *finding, int stages, const rk_change *changes, int count)
{
    for (int k = 0; k < count; k++)
        json_array_append_new(json_object_get(finding, "changes"),
                              json_pack("{s:s, s:s}", "entry",
                                        rk_entry_name(stages, changes[k].index).text, "value",
                                        changes[k].text));
}

static void write_entry(rk_text *text, const rk_analysis *analysis, int index)
{
    rk_text_printf(text, "%s is ", rk_entry_name(analysis->box.stages, index).text);
    rk_entry_spell(text, analysis, index);
}

static void write_outcome(rk_text *text, const rk_analysis *analysis, const rk_repair *repair)
{
    rk_text_printf(text, " the order is %d", repair->order[0]);
    if (analysis->box.has_embedded)
        rk_text_printf(text, " and the embedded order %d", repair->order[1]);
    rk_text_add(text, ".");
    if (repair->rival >= 0)
        rk_text_printf(text, " A change to %s would do as well.",
                       rk_entry_name(analysis->box.stages, repair->rival).text);
}

static void report_entries(json_t *findings, const rk_analysis *analysis, const rk_repair *repair)
{
    static const char *const SLIPS[] = {[RK_SLIP_NONE] = "",
                                        [RK_SLIP_SIGN] = " (a wrong sign)",
                                        [RK_SLIP_DIGIT] = " (one wrong digit)",
                                        [RK_SLIP_TRANSPOSED] = " (two digits swapped)",
                                        [RK_SLIP_MISSING_DIGIT] = " (a digit is missing)",
                                        [RK_SLIP_EXTRA_DIGIT] = " (a digit too many)"};
    const int s = analysis->box.stages;
    for (const rk_change *c = repair->changes; c < repair->changes + repair->count; c++) {
        const bool node = rk_index_is_node(s, c->index);
        rk_text message = {0};
        write_entry(&message, analysis, c->index);
        rk_text_printf(&message,
                       node ? ", and should be its row sum, %s%s." : ", and should be %s%s.",
                       c->text, SLIPS[c->slip]);
        if (c == repair->changes + repair->count - 1) {
            rk_text_add(&message, repair->count > 1 ? " With these changes" : " With this change");
            write_outcome(&message, analysis, repair);
        }
        json_t *finding = add_finding(findings, node ? "node" : "entry", &message);
        name_entry(finding, analysis->tableau, c->index, c->text);
        list_changes(finding, s, c, 1);
    }
}

static void report_columns(json_t *findings, const rk_analysis *analysis, const rk_repair *repair)
{
    const int s = analysis->box.stages;
    const rk_change *named = repair->changes;
    while (rk_scalar_is_zero(named->value) && named < repair->changes + repair->count - 1)
        named++;
    rk_text message = {0};
    rk_text_add(&message, "Entries stand in the wrong column:");
    for (int k = 0; k < repair->count && k < MOST_NAMED_CHANGES; k++)
        rk_text_printf(&message, "%s %s should be %s", k ? "," : "",
                       rk_entry_name(s, repair->changes[k].index).text, repair->changes[k].text);
    rk_text_add(&message, repair->count > MOST_NAMED_CHANGES ? ", and so on. Then" : ". Then");
    write_outcome(&message, analysis, repair);
    json_t *finding = add_finding(findings, "column", &message);
    name_entry(finding, analysis->tableau, named->index, named->text);
    list_changes(finding, s, repair->changes, repair->count);
}

static void report_rows(json_t *findings, const rk_analysis *analysis, const rk_repair *repair)
{
    const bool swapped = repair->kind == RK_REPAIR_SWAPPED_ROWS;
    rk_text message = {0};
    if (swapped)
        rk_text_add(&message, "The two rows of weights are swapped. The other way round,");
    else {
        rk_text_add(&message, "The embedded row sums to 0: it holds error weights, the difference "
                              "of the two methods, whose sign the table does not fix. With "
                              "b_embedded =");
        for (int k = 0; k < repair->count; k++)
            rk_text_printf(&message, " %s,", repair->changes[k].text);
    }
    write_outcome(&message, analysis, repair);
    list_changes(add_finding(findings, swapped ? "swapped-rows" : "error-weights", &message),
                 analysis->box.stages, repair->changes, repair->count);
}

static void report_repair(json_t *findings, const rk_analysis *analysis, const rk_repair *repair)
{
    if (repair->kind == RK_REPAIR_ENTRIES)
        report_entries(findings, analysis, repair);
    else if (repair->kind == RK_REPAIR_COLUMNS)
        report_columns(findings, analysis, repair);
    else if (repair->count > 0)
        report_rows(findings, analysis, repair);
}

static void report_wrong_sums(json_t *findings, const rk_analysis *analysis)
{
    rk_line lines[RK_MAX_STAGES + 2];
    rk_scalar *sum = rk_scalars(analysis->pool, 1);
    const int s = analysis->box.stages, count = rk_method_faulty_lines(lines, &analysis->box);
    for (const rk_line *line = lines; line < lines + count; line++) {
        rk_text message = {0};
        rk_scalar_sum(sum, analysis->box.entries + line->first, s);
        if (line->node >= 0) {
            write_entry(&message, analysis, line->node);
            rk_text_add(&message, ", but its row sums to ");
        } else
            rk_text_printf(&message, "The %sweights should sum to 1, but sum to ",
                           line->first == rk_index_b(s, 0) ? "" : "embedded ");
        rk_scalar_write(&message, sum, 100);
        rk_text_add(&message, ".");
        json_t *finding = add_finding(findings, line->node >= 0 ? "node" : "weights", &message);
        if (line->node >= 0)
            name_entry(finding, analysis->tableau, line->node, NULL);
    }
}

static void report_claim(json_t *findings, const rk_analysis *analysis, int row, int claim,
                         int order, const rk_diagnosis *diagnosis)
{
    const int s = analysis->box.stages;
    /* Theorem V2. */
    const int most = rk_method_is_triangular(&analysis->box, 0)   ? s
                     : rk_method_is_triangular(&analysis->box, 1) ? s + 1
                                                                  : 2 * s;
    rk_text message = {0};
    rk_text_printf(&message, "The %sorder is %d, not %d as claimed. ", row ? "embedded " : "",
                   order, claim);
    if (claim > most)
        rk_text_printf(&message, "No scheme of this size and shape has an order above %d.", most);
    else if (diagnosis->ambiguous && order == 0)
        rk_text_add(&message, "A change to any of several weights would mend it.");
    else if (diagnosis->ambiguous)
        rk_text_add(&message,
                    "One condition fails, and nothing singles out an entry: the claim may "
                    "be what is wrong.");
    else if (diagnosis->stopped)
        rk_text_add(&message, "The search for a cause was stopped.");
    else
        rk_text_add(&message, "No small change explains it: the claim is wrong, or several entries "
                              "are.");
    add_finding(findings, "claim", &message);
}

static void report_property(json_t *findings, rk_property property, const rk_verdict *verdict)
{
    rk_text message = {0};
    rk_text_printf(&message, "The scheme is not %s%s",
                   verdict->answer == RK_ANSWER_NO ? "" : "proved ", rk_property_name(property));
    rk_text_printf(&message, verdict->reason[0] ? " (%s)." : "%s.", verdict->reason);
    add_finding(findings, "property", &message);
}

json_t *rk_verification_findings(const rk_verification *v)
{
    json_t *findings = json_array();
    const rk_repair *repair = &v->diagnosis.repair;
    report_repair(findings, &v->table, repair);
    if (repair->count == 0 && v->wrong_nodes >= 0)
        report_wrong_sums(findings, &v->table);
    for (int row = 0; row < rk_method_rows(&v->table.box); row++) {
        const int order = repair->count > 0 ? repair->order[row] : v->table.order[row].order;
        if (order < v->claims[row] && order < v->diagnosis.target[row])
            report_claim(findings, &v->table, row, v->claims[row], order, &v->diagnosis);
    }
    for (int k = 0; k < RK_PROPERTY_COUNT; k++)
        if (v->options.required[k] && v->verdicts[k].answer != RK_ANSWER_YES)
            report_property(findings, (rk_property)k, v->verdicts + k);
    return findings;
}
