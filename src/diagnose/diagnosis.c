#include "diagnose/diagnosis.h"

#include "analysis/repair.h"

/* Without a claim, a misprint is sought only behind a low order, and must raise it by two. */
enum { HIGHEST_SUSPECT_ORDER = 4, MOST_SUSPECT_STAGES = 20 };
enum { MOST_NAMED_CHANGES = 4, HIDDEN_DOUBT = 4 };

json_t *rk_finding_add(json_t *findings, const char *kind, rk_text *message)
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
    json_object_set_new(finding, "entry", json_string(rk_entry_name(tableau->stages, index).text));
    if (suggestion)
        json_object_set_new(finding, "suggestion", json_string(suggestion));
    if (entry->line > 0) {
        json_object_set_new(finding, "line", json_integer(entry->line));
        json_object_set_new(finding, "column", json_integer(entry->column));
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

static void write_entry(rk_text *text, const rk_study *study, int index)
{
    rk_text_printf(text, "%s is ", rk_entry_name(study->box.stages, index).text);
    rk_entry_spell(text, study->tableau, &study->written, index);
}

static void write_outcome(rk_text *text, const rk_study *study, const rk_repair *repair)
{
    rk_text_printf(text, " the order is %d", repair->order[0]);
    if (study->box.has_embedded)
        rk_text_printf(text, " and the embedded order %d", repair->order[1]);
    rk_text_add(text, ".");
    if (repair->rival >= 0)
        rk_text_printf(text, " A change to %s would do as well.",
                       rk_entry_name(study->box.stages, repair->rival).text);
}

static void report_entries(json_t *findings, const rk_study *study, const rk_repair *repair)
{
    static const char *const SLIPS[] = {[RK_SLIP_NONE] = "",
                                        [RK_SLIP_SIGN] = " (a wrong sign)",
                                        [RK_SLIP_DIGIT] = " (one wrong digit)",
                                        [RK_SLIP_TRANSPOSED] = " (two digits swapped)",
                                        [RK_SLIP_MISSING_DIGIT] = " (a digit is missing)",
                                        [RK_SLIP_EXTRA_DIGIT] = " (a digit too many)"};
    const int s = study->box.stages;
    for (const rk_change *c = repair->changes; c < repair->changes + repair->count; c++) {
        const bool node = c->index / s == s + 1;
        rk_text message = {0};
        write_entry(&message, study, c->index);
        rk_text_printf(&message,
                       node ? ", and should be its row sum, %s%s." : ", and should be %s%s.",
                       c->text, SLIPS[c->slip]);
        if (c == repair->changes + repair->count - 1) {
            rk_text_add(&message, repair->count > 1 ? " With these changes" : " With this change");
            write_outcome(&message, study, repair);
        }
        json_t *finding = rk_finding_add(findings, node ? "node" : "entry", &message);
        name_entry(finding, study->tableau, c->index, c->text);
        list_changes(finding, s, c, 1);
    }
}

static void report_columns(json_t *findings, const rk_study *study, const rk_repair *repair)
{
    const int s = study->box.stages;
    const rk_change *named = repair->changes;
    while (rk_scalar_is_zero(named->value) && named < repair->changes + repair->count - 1)
        named++;
    rk_text message = {0};
    rk_text_add(&message, "Entries stand in the wrong column:");
    for (int k = 0; k < repair->count && k < MOST_NAMED_CHANGES; k++)
        rk_text_printf(&message, "%s %s should be %s", k ? "," : "",
                       rk_entry_name(s, repair->changes[k].index).text, repair->changes[k].text);
    rk_text_add(&message, repair->count > MOST_NAMED_CHANGES ? ", and so on. Then" : ". Then");
    write_outcome(&message, study, repair);
    json_t *finding = rk_finding_add(findings, "column", &message);
    name_entry(finding, study->tableau, named->index, named->text);
    list_changes(finding, s, repair->changes, repair->count);
}

static void report_rows(json_t *findings, const rk_study *study, const rk_repair *repair)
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
    write_outcome(&message, study, repair);
    list_changes(rk_finding_add(findings, swapped ? "swapped-rows" : "error-weights", &message),
                 study->box.stages, repair->changes, repair->count);
}

static void report_repair(json_t *findings, const rk_study *study, const rk_repair *repair)
{
    if (repair->kind == RK_REPAIR_ENTRIES)
        report_entries(findings, study, repair);
    else if (repair->kind == RK_REPAIR_COLUMNS)
        report_columns(findings, study, repair);
    else if (repair->count > 0)
        report_rows(findings, study, repair);
}

int rk_count_wrong_nodes(const rk_method *box)
{
    rk_line lines[RK_MAX_STAGES + 2];
    int count = rk_method_faulty_lines(lines, box);
    while (count > 0 && lines[count - 1].node < 0)
        count--;
    return count;
}

static void report_wrong_sums(json_t *findings, rk_study *study)
{
    rk_line lines[RK_MAX_STAGES + 2];
    rk_scalar *sum = rk_scalars(&study->pool, 1);
    const int s = study->box.stages, count = rk_method_faulty_lines(lines, &study->box);
    for (const rk_line *line = lines; line < lines + count; line++) {
        rk_text message = {0};
        rk_scalar_sum(sum, study->box.entries + line->first, s);
        if (line->node >= 0) {
            write_entry(&message, study, line->node);
            rk_text_add(&message, ", but its row sums to ");
        } else
            rk_text_printf(&message, "The %sweights should sum to 1, but sum to ",
                           line->first == rk_index_b(s, 0) ? "" : "embedded ");
        rk_scalar_write(&message, sum, 100);
        rk_text_add(&message, ".");
        json_t *finding = rk_finding_add(findings, line->node >= 0 ? "node" : "weights", &message);
        if (line->node >= 0)
            name_entry(finding, study->tableau, line->node, NULL);
    }
}

static void report_claim(json_t *findings, const rk_study *study, int row, int claim, int order,
                         rk_repair_kind kind)
{
    const int s = study->box.stages;
    const int most = rk_method_is_triangular(&study->box, 0)   ? s
                     : rk_method_is_triangular(&study->box, 1) ? s + 1
                                                               : 2 * s;
    rk_text message = {0};
    rk_text_printf(&message, "The %sorder is %d, not %d as claimed. ", row ? "embedded " : "",
                   order, claim);
    if (claim > most)
        rk_text_printf(&message, "No scheme of this size and shape has an order above %d.", most);
    else if (kind == RK_REPAIR_AMBIGUOUS && order == 0)
        rk_text_add(&message, "A change to any of several weights would mend it.");
    else if (kind == RK_REPAIR_AMBIGUOUS)
        rk_text_add(&message,
                    "One condition fails, and nothing singles out an entry: the claim may "
                    "be what is wrong.");
    else if (rk_watch_expired(study->pool.watch))
        rk_text_add(&message, "The search for a cause was stopped.");
    else
        rk_text_add(&message, "No small change explains it: the claim is wrong, or several entries "
                              "are.");
    rk_finding_add(findings, "claim", &message);
}

/* A gross misprint can hide that the other entries are rounded, or how coarsely, so that is
 * tried as well. */
static rk_repair search(rk_study *study, const int *target, rk_repair_scope scope)
{
    rk_repair_request request = {.tableau = study->tableau,
                                 .written = &study->written,
                                 .box = &study->box,
                                 .rounding = &study->rounding,
                                 .target = {target[0], target[1]},
                                 .scope = scope};
    rk_repair repair = rk_repair_find(&request);
    rk_rounding rounding = rk_rounding_of(study->tableau);
    if (repair.order[0] > RK_HIGHEST_CHANCE_ORDER || scope == RK_SCOPE_LIKELY)
        return repair;
    if (study->rounding.kind == rounding.kind) {
        const int most = rk_rounding_most_doubt(&rounding);
        rounding.doubt = study->rounding.doubt + HIDDEN_DOUBT;
        rounding.doubt = rounding.doubt < most ? rounding.doubt : most;
        request.scope = RK_SCOPE_LIKELY;
        if (rounding.kind != RK_ROUNDING_DECIMALS || repair.count > 0)
            return repair;
    }
    const rk_method box = rk_rounding_widen(&rounding, study->tableau, &study->written);
    request.box = &box;
    request.rounding = &rounding;
    rk_repair rounded = rk_repair_find(&request);
    const bool better = rounded.order[0] + rounded.order[1] > repair.order[0] + repair.order[1];
    rk_repair_clear(better ? &repair : &rounded);
    return better ? rounded : repair;
}

static void suggest_without_claim(json_t *findings, rk_study *study, const int *orders, int row)
{
    int target[2] = {orders[0], orders[1]};
    target[row] += 2;
    if (orders[row] > HIGHEST_SUSPECT_ORDER || study->box.stages > MOST_SUSPECT_STAGES ||
        target[row] > 2 * study->box.stages || study->by_polynomial)
        return;
    rk_repair repair = search(study, target, RK_SCOPE_LIKELY);
    report_repair(findings, study, &repair);
    rk_repair_clear(&repair);
}

json_t *rk_diagnose(rk_study *study, const int *claims)
{
    json_t *findings = json_array();
    const int rows = rk_method_rows(&study->box);
    const bool wrong_sums = rk_method_faulty_lines(NULL, &study->box) > 0;
    int orders[2] = {0}, target[2] = {0};
    bool falls_short = false;
    for (int row = 0; row < rows; row++) {
        const rk_order order = rk_study_order(study, (rk_row)row);
        const int wanted = claims[row] ? claims[row] : study->suspected[row];
        orders[row] = order.order;
        target[row] = order.sharp || wanted < order.order ? wanted : order.order;
        falls_short = falls_short || target[row] > order.order;
        target[row] = target[row] > 0 ? target[row] : 1;
    }
    if (!falls_short && !wrong_sums) {
        for (int row = 0; row < rows; row++)
            if (!claims[row] && json_array_size(findings) == 0)
                suggest_without_claim(findings, study, orders, row);
        return findings;
    }
    rk_repair repair = search(study, target, RK_SCOPE_ALL);
    const rk_repair_kind kind = repair.kind;
    /* A wrong sum can be mended even where a claim is wrong too. */
    if (kind == RK_REPAIR_NONE && wrong_sums && falls_short) {
        repair = search(study, (const int[]){1, 1}, RK_SCOPE_ALL);
        if (repair.rival >= 0 || (repair.count > 0 && repair.changes[0].slip == RK_SLIP_NONE &&
                                  repair.kind == RK_REPAIR_ENTRIES))
            rk_repair_clear(&repair);
    }
    report_repair(findings, study, &repair);
    if (repair.count == 0)
        report_wrong_sums(findings, study);
    for (int row = 0; row < rows; row++) {
        const int order = repair.count > 0 ? repair.order[row] : orders[row];
        if (order < claims[row] && order < target[row])
            report_claim(findings, study, row, claims[row], order, kind);
    }
    rk_repair_clear(&repair);
    return findings;
}
