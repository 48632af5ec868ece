/* Checkpoints. docs/long-runs.md gives the format.
 *
 * No proof is stored: the narrow boxes are, and are proved again. The boxes do not depend on the
 * plan either. Where a later release splits the search into other cases, each box is searched in
 * all of them. */
#include "find/complete/state.h"

#include "support/environment.h"
#include "support/error.h"
#include "support/hash.h"
#include "support/memory.h"
#include <inttypes.h>

enum {
    FORMAT_VERSION = 1,
    CHECKSUM_LINE = sizeof "checksum 0123456789abcdef\n" - 1,
    MOST_WORK = 1 << 30
};
static const char MAGIC[] = "rkfind checkpoint ", SPEC_END[] = "\nstate\n";

static void write_cells(rk_text *text, const rk_queue *queue, int variable_count)
{
    for (int k = 0; k < queue->count; k++) {
        const rk_cell *cell = rk_queue_at(queue, k);
        rk_text_printf(text, "box %d %d %a %a", cell->problem, cell->depth, cell->lower_bound,
                       cell->share);
        for (int j = 0; j < variable_count; j++)
            rk_text_printf(text, " %a %a", cell->box[j].lo, cell->box[j].hi);
        rk_text_add(text, "\n");
    }
}

bool rk_complete_save(const rk_complete_search *complete)
{
    const rk_spec *spec = complete->formulation->spec;
    const int n = complete->variable_count;
    RK_SCOPED_TEXT text = {0};
    rk_text_printf(&text, "%s%d\n", MAGIC, FORMAT_VERSION);
    rk_spec_write(&text, spec);
    rk_text_printf(
        &text, "state\nplan %ld %016" PRIx64 "\nboxes %" PRId64 "\ncutoff %a\nvariables %d\n",
        (long)complete->plan.work, rk_plan_fingerprint(&complete->plan, &complete->planner),
        complete->search.boxes, complete->search.cutoff, n);
    for (int j = 0; j < n; j++)
        rk_text_printf(&text, "%s\n", complete->planner.model.system.variables[j].name);
    for (int j = 0; j < n && complete->has_best; j++)
        rk_text_printf(
            &text, "%s %a%s", j == 0 ? "best" : "",
            j < complete->best.proof.value_count ? mpfi_get_d(complete->best.proof.values + j) : 1,
            j == n - 1 ? "\n" : "");
    write_cells(&text, &complete->search.open, n);
    write_cells(&text, &complete->search.narrow, n);
    write_cells(&text, &complete->settled, n);
    write_cells(&text, &complete->stalled, n);
    rk_text_printf(&text, "checksum %016" PRIx64 "\n",
                   rk_hash(RK_HASH_START, text.data, (size_t)text.length));
    RK_GUARD_ENVIRONMENT;
    return spec->write_checkpoint(spec->checkpoint_context, text.data);
}

static rk_status check_frame(const char *text, size_t length, rk_error *error)
{
    if (strncmp(text, MAGIC, sizeof MAGIC - 1) != 0)
        return RK_FAIL(error, "this is not a checkpoint of rkfind");
    const long version = strtol(text + sizeof MAGIC - 1, NULL, 10);
    if (version > FORMAT_VERSION)
        return RK_FAIL(
            error, "the checkpoint has format %ld, from a later release; this one reads up to %d",
            version, FORMAT_VERSION);
    char expected[CHECKSUM_LINE + 1];
    const size_t body = length > CHECKSUM_LINE ? length - CHECKSUM_LINE : 0;
    snprintf(expected, sizeof expected, "checksum %016" PRIx64 "\n",
             rk_hash(RK_HASH_START, text, body));
    if (strlen(text) != length || strcmp(text + body, expected) != 0 || !strstr(text, SPEC_END))
        return RK_FAIL(
            error, "the checkpoint is damaged: it is cut short, or its checksum does not match");
    return RK_OK;
}

/* Both specs are written out afresh, so that their spelling does not matter. */
static rk_status match_spec(rk_spec *spec, const char *text, rk_error *error)
{
    const char *lines = strchr(text, '\n');
    const size_t length = (size_t)(strstr(text, SPEC_END) - lines);
    rk_spec *saved = rk_spec_new();
    rk_text theirs = {0}, ours = {0};
    rk_status status = rk_spec_read(saved, lines, length, error);
    if (status == RK_OK && spec->stages == 0 && spec->order == 0)
        status = rk_spec_read(spec, lines, length, error);
    rk_spec_write(&theirs, saved);
    rk_spec_write(&ours, spec);
    if (status == RK_OK && strcmp(theirs.data, ours.data) != 0) {
        rk_text_clear(&theirs);
        rk_spec_describe(&theirs, saved);
        rk_text_add(&theirs, "; ");
        rk_spec_describe_box(&theirs, saved);
        if (saved->cost.text)
            rk_text_printf(&theirs, "; %s %s to a gap of %g",
                           saved->maximize ? "maximising" : "minimising", saved->cost.text,
                           saved->gap);
        status = RK_FAIL(error, "the checkpoint is from another search: %s", theirs.data);
    }
    rk_text_clear(&theirs);
    rk_text_clear(&ours);
    rk_spec_free(saved);
    return status;
}

rk_status rk_spec_resume(rk_spec *spec, const void *bytes, size_t length, rk_error *error)
{
    char *text = rk_alloc(length + 1, 1);
    if (length > 0)
        memcpy(text, bytes, length);
    RK_GUARD_ENVIRONMENT;
    rk_status status = check_frame(text, length, error);
    if (status == RK_OK)
        status = match_spec(spec, text, error);
    free(status == RK_OK ? spec->resume : text);
    if (status == RK_OK)
        spec->resume = text;
    return status;
}

typedef struct {
    const char *next;
    bool failed;
    int *variable_of; /* for each stored variable, ours, or -1 */
    int count;
} scanner;

static bool accept(scanner *in, const char *word)
{
    in->next += strspn(in->next, " \n");
    const size_t length = strlen(word);
    if (in->failed || strncmp(in->next, word, length) != 0 || in->next[length] != ' ')
        return false;
    in->next += length;
    return true;
}

static double number(scanner *in, const char *label, double lo, double hi)
{
    in->failed = in->failed || (label && !accept(in, label));
    char *end;
    const double value = strtod(in->next, &end);
    in->failed = in->failed || end == in->next || !(value >= lo && value <= hi);
    in->next = end;
    return in->failed ? lo : value;
}

static void read_variables(scanner *in, const rk_system *system)
{
    in->count = (int)number(in, "variables", 0, 1e4);
    in->variable_of = RK_NEW(int, in->count);
    for (int k = 0; k < in->count; k++) {
        in->next += *in->next == '\n';
        const size_t length = strcspn(in->next, "\n");
        in->variable_of[k] = -1;
        /* Only an entry means the same in every release. */
        for (int j = 0; j < system->variable_count; j++)
            if ((system->variables[j].bounded || (j == k && in->count == system->variable_count)) &&
                strlen(system->variables[j].name) == length &&
                strncmp(system->variables[j].name, in->next, length) == 0)
                in->variable_of[k] = j;
        in->next += length;
    }
}

static void read_best(scanner *in, rk_complete_search *complete)
{
    if (!accept(in, "best"))
        return;
    for (int k = 0; k < in->count; k++) {
        const double value = number(in, NULL, -DBL_MAX, DBL_MAX);
        if (in->variable_of[k] >= 0)
            complete->start[in->variable_of[k]] = value;
    }
    if (in->failed || !rk_complete_minimises(complete))
        return;
    rk_explore_complete(rk_complete_explorer(complete), complete->start,
                        complete->formulation->model.system.variable_count);
    rk_complete_descend(complete);
}

static void read_cell(rk_cell *cell, scanner *in, const rk_complete_search *complete)
{
    cell->problem = (int)number(in, NULL, 0, 1e6);
    cell->depth = (int)number(in, NULL, 0, 1e6);
    cell->lower_bound = number(in, NULL, -HUGE_VAL, HUGE_VAL);
    cell->share = number(in, NULL, 0, 1);
    for (int j = 0; j < complete->variable_count; j++)
        cell->box[j] = rk_variable_domain(&complete->planner.model.system.variables[j]);
    for (int k = 0; k < in->count; k++) {
        const double lo = number(in, NULL, -HUGE_VAL, DBL_MAX);
        const double hi = number(in, NULL, rk_max(lo, -DBL_MAX), HUGE_VAL);
        if (in->variable_of[k] >= 0)
            cell->box[in->variable_of[k]] = (rk_interval){lo, hi};
    }
}

static void read_cells(scanner *in, rk_complete_search *complete, bool same_plan)
{
    rk_queue_clear(&complete->search.open);
    RK_SCOPED rk_cell *cell = rk_queue_new_cell(&complete->search.open);
    while (accept(in, "box")) {
        read_cell(cell, in, complete);
        const int own = cell->problem;
        in->failed = in->failed || (same_plan && own >= complete->plan.count);
        cell->share /= same_plan ? 1 : FLINT_MAX(complete->plan.count, 1);
        for (cell->problem = 0; cell->problem < complete->plan.count && !in->failed;
             cell->problem++)
            if (!same_plan || cell->problem == own)
                rk_search_add(&complete->search, cell);
    }
}

bool rk_complete_restore(rk_complete_search *complete)
{
    scanner in = {.next =
                      strstr(complete->formulation->spec->resume, SPEC_END) + sizeof SPEC_END - 1};
    const slong work = (slong)number(&in, "plan", 0, MOST_WORK);
    char *end;
    const uint64_t fingerprint = strtoull(in.next, &end, 16);
    in.next = end;
    if (work > 0)
        rk_complete_replan(complete, work);
    const int64_t boxes = (int64_t)number(&in, "boxes", 0, 1e13);
    const double cutoff = number(&in, "cutoff", -DBL_MAX, HUGE_VAL);
    read_variables(&in, &complete->planner.model.system);
    read_best(&in, complete);
    /* The saved search dropped boxes against its cutoff. Unless a proved scheme stands behind that
     * again, to within the room that the gap leaves, the whole box stays open. */
    const double room = 0.05 * complete->formulation->spec->gap * fabs(cutoff);
    const bool backed =
        cutoff == HUGE_VAL || (complete->has_best && complete->search.cutoff <= cutoff + room);
    if (backed) {
        complete->search.boxes = boxes;
        complete->search.cutoff = rk_min(cutoff, complete->search.cutoff);
        read_cells(&in, complete,
                   fingerprint == rk_plan_fingerprint(&complete->plan, &complete->planner));
    }
    free(in.variable_of);
    return !in.failed && (!backed || accept(&in, "checksum"));
}
