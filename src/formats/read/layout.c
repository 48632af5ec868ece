/* Telling the nodes, the matrix and the weights apart.
 *
 * Bars, empty first cells and rules say it outright. Without them, each layout that fits the
 * lengths of the rows is weighed by what holds of nearly every scheme: the nodes are the row sums,
 * the weights sum to 1, and b.c = 1/2. */
#include "formats/read/draft.h"
#include "support/memory.h"

#define TOLERANCE 2e-3

enum { NODES_EVIDENCE = 1, CONDITION_EVIDENCE = 2, CONVINCING = 3, MOST_CANDIDATES = 8 };

static bool leads(const rk_draft_row *row)
{
    return row->count > 0 && row->cells[0].text;
}

static int stage_rows(const rk_layout *layout)
{
    return layout->stages - layout->first_stage;
}

static int lead_cells(const rk_layout *layout, const rk_draft *draft, int r)
{
    return draft->rows[r].barred || (r < stage_rows(layout) ? layout->nodes : layout->weights_lead);
}

const rk_cell *rk_layout_cell(const rk_layout *layout, const rk_draft *draft, int index)
{
    const int stages = layout->stages, part = index / stages;
    const bool node = part == stages + 1;
    if ((node && !layout->nodes) || (part == stages + 2 && layout->weight_rows < 2))
        return NULL;
    const int r = (node ? index % stages : FLINT_MIN(part, stages + 1)) - layout->first_stage;
    if (r < 0)
        return NULL;
    const rk_draft_row *row = draft->rows + r;
    const int j = node ? 0 : index % stages + lead_cells(layout, draft, r);
    return j < row->count && row->cells[j].text ? row->cells + j : NULL;
}

/* The first row with too many cells, or -1. */
static int overlong_row(const rk_layout *layout, const rk_draft *draft)
{
    for (int r = 0; r < draft->row_count; r++)
        if (draft->rows[r].count - lead_cells(layout, draft, r) > layout->stages)
            return r;
    return -1;
}

static rk_status check_lengths(const rk_layout *layout, const rk_draft *draft, rk_error *error)
{
    const int r = overlong_row(layout, draft);
    if (r < 0)
        return RK_OK;
    const rk_draft_row *row = draft->rows + r;
    const rk_cell *last = row->cells + row->count - 1;
    return RK_FAIL_AT(error, last->line, last->column,
                      "the table is ragged: this row has %d entries, but there %s %d stage%s",
                      row->count - lead_cells(layout, draft, r), layout->stages == 1 ? "is" : "are",
                      layout->stages, layout->stages == 1 ? "" : "s");
}

/* A table that was indented in a spreadsheet. */
static void drop_empty_columns(rk_draft *draft)
{
    for (;;) {
        int longest = 0;
        for (int r = 0; r < draft->row_count; r++) {
            if (leads(draft->rows + r) || draft->rows[r].barred)
                return;
            longest = FLINT_MAX(longest, draft->rows[r].count);
        }
        if (longest == 0)
            return;
        for (rk_draft_row *row = draft->rows; row < draft->rows + draft->row_count; row++)
            if (row->count > 0)
                memmove(row->cells, row->cells + 1, (size_t)--row->count * sizeof *row->cells);
    }
}

/* The rows below the rule that parts A from the weights: 0 where no rule does. */
static int rows_below_rule(const rk_draft *draft)
{
    int rules = 0, first = 0;
    for (int r = draft->row_count - 1; r > 0; r--)
        if (draft->rows[r].after_rule) {
            rules++;
            first = r;
        }
    const bool grid = rules > 1 && rules == draft->row_count - 1;
    return rules == 0 || grid ? 0 : draft->row_count - first;
}

/* The last rows, where they have a bar with nothing before it or an empty first cell. */
static int rows_without_node(const rk_draft *draft)
{
    int count = 0;
    while (count < draft->row_count && !leads(draft->rows + draft->row_count - 1 - count))
        count++;
    return count;
}

typedef struct {
    rk_layout layout;
    int evidence; /* negative where the first column is not the row sums after all */
} candidate;

static rk_status approximate(double *values, const rk_layout *layout, const rk_draft *draft,
                             rk_error *error)
{
    for (int k = 0; k < rk_entry_count(layout->stages); k++) {
        const rk_cell *cell = rk_layout_cell(layout, draft, k);
        rk_interval value = {0, 0};
        if (cell && rk_expr_interval(&value, &draft->graph, cell->root, error) != RK_OK)
            return RK_BAD_INPUT;
        values[k] = rk_interval_mid(value);
    }
    return RK_OK;
}

static double row_sum(const double *values, int stages, int first)
{
    double sum = 0;
    for (int j = 0; j < stages; j++)
        sum += values[first + j];
    return sum;
}

static int weigh(const rk_layout *layout, const double *values)
{
    const int stages = layout->stages;
    int balance = 0;
    double moment = 0;
    for (int i = 0; i < stages; i++) {
        const double sum = row_sum(values, stages, rk_index_a(stages, i, 0));
        const double node = values[rk_index_c(stages, i)];
        if (sum != 0 || node != 0)
            balance += fabs(sum - node) < TOLERANCE ? 1 : -1;
        moment += values[rk_index_b(stages, i)] * sum;
    }
    if (layout->nodes && (balance < 0 || (balance == 0 && stages > 1)))
        return -1;
    const bool consistent =
        fabs(row_sum(values, stages, rk_index_b(stages, 0)) - 1) < TOLERANCE &&
        (layout->weight_rows < 2 ||
         fabs(row_sum(values, stages, rk_index_embedded(stages, 0)) - 1) < TOLERANCE);
    return NODES_EVIDENCE * layout->nodes +
           CONDITION_EVIDENCE * (consistent + (fabs(moment - 0.5) < TOLERANCE));
}

/* Without a rule, only the full length of the weights shows the number of stages. */
static bool fits(const rk_layout *layout, const rk_draft *draft, bool ruled)
{
    if (stage_rows(layout) < 1 || overlong_row(layout, draft) >= 0)
        return false;
    bool square = true;
    for (int r = 0; r < draft->row_count; r++) {
        const rk_draft_row *row = draft->rows + r;
        const int length = row->count - lead_cells(layout, draft, r);
        if (r >= stage_rows(layout) ? length < layout->stages && (!ruled || layout->first_stage)
                                    : layout->first_stage && length > r + 1)
            return false;
        if (layout->weights_lead && length != layout->stages)
            return false;
        if (layout->nodes && r < stage_rows(layout) && !leads(row))
            return false;
        square &= r >= stage_rows(layout) || row->count == layout->stages;
    }
    return !(layout->nodes && square);
}

static int list_candidates(candidate *candidates, const rk_draft *draft, int ruled)
{
    /* A alone; with nodes; with nodes and a filler before the weights; A without its first row. */
    static const rk_layout FORMS[] = {{.nodes = false},
                                      {.nodes = true},
                                      {.nodes = true, .weights_lead = true},
                                      {.first_stage = 1}};
    int count = 0;
    for (int weight_rows = 1; weight_rows <= 2; weight_rows++)
        for (int form = 0; form < RK_COUNT(FORMS) && (!ruled || ruled == weight_rows); form++) {
            rk_layout layout = FORMS[form];
            layout.weight_rows = weight_rows;
            layout.stages = draft->row_count - weight_rows + layout.first_stage;
            if (fits(&layout, draft, ruled > 0))
                candidates[count++] = (candidate){layout, 0};
        }
    return count;
}

/* Explains the failure by the likeliest layout. */
static rk_status fail_to_fit(const rk_draft *draft, int ruled, rk_error *error)
{
    const rk_draft_row *last = draft->rows + draft->row_count - 1;
    const int weights = last->count - last->barred;
    const int weight_rows = ruled ? ruled : 1 + (draft->row_count == weights + 2);
    const int stages = draft->row_count - weight_rows;
    const rk_layout layout = {stages, weight_rows, .nodes = draft->rows[0].count > stages};
    if (check_lengths(&layout, draft, error) != RK_OK)
        return RK_BAD_INPUT;
    return RK_FAIL_AT(
        error, last->line, 1,
        "the table is ragged: %d rows stand above these %d weights; if zeros were left "
        "out, put a rule (---) above the weights",
        stages, weights);
}

static rk_status choose(rk_layout *layout, const rk_draft *draft, int ruled, rk_error *error)
{
    candidate candidates[MOST_CANDIDATES];
    const int count = list_candidates(candidates, draft, ruled);
    int best = -1, ties = 0, rivals = 0;
    for (int i = 0; i < count; i++) {
        candidate *trial = candidates + i;
        double *values = RK_NEW(double, rk_entry_count(trial->layout.stages));
        const rk_status status = approximate(values, &trial->layout, draft, error);
        trial->evidence = weigh(&trial->layout, values);
        free(values);
        if (status != RK_OK)
            return status;
        rivals += trial->evidence >= 0 || !trial->layout.weights_lead;
        ties = trial->evidence > best ? 0 : ties + (trial->evidence == best);
        if (trial->evidence > best) {
            best = trial->evidence;
            *layout = trial->layout;
        }
    }
    if (best >= 0 && ties == 0 && (rivals == 1 || best >= CONVINCING))
        return RK_OK;
    if (best < 0 && fail_to_fit(draft, ruled, error) != RK_OK && count == 0)
        return RK_BAD_INPUT;
    return RK_FAIL_AT(
        error, draft->rows[0].line, 1,
        "the table is ragged or ambiguous: it does not show whether its first column "
        "holds the nodes; put a | after each node, and a rule (---) above the weights");
}

static rk_status find_layout(rk_layout *layout, rk_draft *draft, rk_error *error)
{
    drop_empty_columns(draft);
    const int count = draft->row_count, ruled = rows_below_rule(draft);
    const int nodeless = rows_without_node(draft);
    bool barred = false;
    for (int r = 0; r < count - nodeless; r++)
        barred |= draft->rows[r].barred;
    /* Weights with a label and no bar, under rows that have none, say nothing of the nodes. */
    const bool marked =
        barred || (nodeless > 0 && nodeless < count && !draft->rows[count - 1].barred);
    const int weight_rows =
        nodeless > 0 && nodeless < count && (!ruled || nodeless <= 2) ? nodeless : ruled;
    if (weight_rows > 2)
        return RK_FAIL_AT(
            error, draft->rows[count - weight_rows + 2].line, 1,
            "a third row of weights: a scheme has b and one embedded row at most, and "
            "the next scheme starts at a name: line");
    if (count == 1 || (marked && weight_rows == 0))
        return RK_FAIL_AT(
            error, draft->rows[count - 1].line, 1,
            "the weights are missing: they follow the rows of A, with no node before them");
    if (!marked && nodeless == count && ruled && draft->rows[0].count <= 1) {
        *layout = (rk_layout){.stages = count - ruled, .weight_rows = ruled};
        return check_lengths(layout, draft, error);
    }
    if (!marked)
        return choose(layout, draft, weight_rows, error);
    *layout = (rk_layout){.stages = count - weight_rows,
                          .weight_rows = weight_rows,
                          .nodes = true,
                          .weights_lead = nodeless > 0};
    for (int r = 0; r < layout->stages; r++) {
        const rk_draft_row *row = draft->rows + r;
        if (!leads(row) && row->count > 0)
            return RK_FAIL_AT(error, row->line, 1,
                              "this row has no node, but others have; if it holds "
                              "weights, the next scheme needs a name: line");
        if (barred && !row->barred && row->count > (r == 0))
            return RK_FAIL_AT(error, row->line, 1,
                              "this row has no | after its node, but others have");
    }
    return check_lengths(layout, draft, error);
}

/* "1/6 - 1/3 1/6" is two entries, or three whose minus sign drifted in copying. A short row is
 * suspect where the difference is of plain numbers, or where other rows are full. */
static rk_status check_minus_signs(const rk_layout *layout, const rk_draft *draft, rk_error *error)
{
    bool triangular = true;
    for (int r = 0; r < stage_rows(layout); r++)
        triangular &= draft->rows[r].count - lead_cells(layout, draft, r) <= r + 1;
    for (int r = 0; r < draft->row_count; r++) {
        const rk_draft_row *row = draft->rows + r;
        const int first = lead_cells(layout, draft, r);

        for (int j = first; row->crowded && row->count - first < layout->stages && j < row->count;
             j++) {
            const rk_cell *cell = row->cells + j;
            const rk_expr_kind kind = draft->graph.nodes[cell->root].kind;
            const bool plain = cell->text[strspn(cell->text, "0123456789./eE+- ")] == '\0';
            if (kind == RK_EXPR_SUB && strstr(cell->text, " - ") && (plain || !triangular))
                return RK_FAIL_AT(
                    error, cell->line, cell->column,
                    "'%.60s' may be one entry or two: put it in brackets, or join the "
                    "minus sign to its number",
                    cell->text);
        }
    }
    return RK_OK;
}

rk_status rk_layout_find(rk_layout *layout, rk_draft *draft, rk_error *error)
{
    const rk_status status = find_layout(layout, draft, error);
    return status == RK_OK ? check_minus_signs(layout, draft, error) : status;
}
