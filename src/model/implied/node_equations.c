/* Columns that lose their first stage with each letter, and rows that lose their last. */
#include "model/implied/implied.h"

#include "support/memory.h"
#include <assert.h>

enum { MOST_PER_LENGTH = 16, MOST_MINORS = 24 };

typedef struct {
    rk_word word; /* of a row: in the order applied, so from the left */
    rk_support support;
    int edge; /* the stage that the next letter would cancel; out of range where there is none */
} half_word;

typedef struct {
    half_word *items;
    int count, capacity;
    bool of_rows;
} staircase;

static void add_half(staircase *stairs, half_word half, const rk_model *model)
{
    half.edge = stairs->of_rows ? model->stages - 1 : 0;
    while (half.edge >= 0 && half.edge < model->stages && !(half.support >> half.edge & 1))
        half.edge += stairs->of_rows ? -1 : 1;
    int alike = 0;
    for (int i = 0; i < stairs->count; i++)
        alike += stairs->items[i].word.length == half.word.length;
    if (alike >= MOST_PER_LENGTH || !rk_word_is_implied(&half.word, model))
        return;
    RK_RESERVE(stairs->items, stairs->capacity, stairs->count + 1);
    stairs->items[stairs->count++] = half;
}

static void climb(staircase *stairs, const rk_model *model)
{
    for (int i = 0; i < stairs->count; i++) {
        const half_word from = stairs->items[i];
        /* On the first column, A does what C does. */
        const int choices = !from.support ? 0 : stairs->of_rows || from.word.length > 0 ? 2 : 1;
        for (int choice = 0; choice < choices; choice++) {
            const rk_letter letter = {choice == 1, choice == 1
                                                       ? model->a[from.edge * (model->stages + 1)]
                                                       : model->c[from.edge]};
            half_word next = from;
            next.word.letters[next.word.length++] = letter;
            next.support = stairs->of_rows ? rk_support_before(from.support, letter, model)
                                           : rk_support_after(from.support, letter, model);
            if ((stairs->of_rows ? next.support >> from.edge
                                 : next.support & ((2U << from.edge) - 1)) == 0)
                add_half(stairs, next, model);
        }
    }
}

/* The integral of row, filler, column. Returns false where the order does not reach that far. */
static bool product_of(fmpq_mpoly_t value, rk_word_context *context, const half_word *row,
                       const rk_word *filler, const half_word *column)
{
    rk_word word = column->word;
    word.length += filler->length + row->word.length;
    word.from_last_stage = row->word.from_last_stage;
    if (!rk_word_is_implied(&word, context->model))
        return false;
    assert(word.length <= RK_LONGEST_WORD);
    memcpy(&word.letters[column->word.length], filler->letters,
           (size_t)filler->length * sizeof(rk_letter));
    for (int k = 0; k < row->word.length; k++)
        word.letters[word.length - 1 - k] = row->word.letters[k];
    rk_word_integral(value, context, &word);
    return true;
}

static bool has_an_a(const rk_word *word)
{
    for (int k = 0; k < word->length; k++)
        if (word->letters[k].integrates)
            return true;
    return false;
}

/* Theorem S5: the row and the column share no stage, and still none with powers of C, or often an
 * A, between. */
static void add_zero_products(rk_poly_list *equations, rk_word_context *context,
                              const half_word *row, const half_word *column)
{
    const rk_node zero = rk_system_fraction(&context->model->system, 0, 1);
    fmpq_mpoly_t value;
    fmpq_mpoly_init(value, context->ring->context);
    /* Moving the cut across a C changes no word, and without a filler it changes none at all. */
    const int length = row->word.length;
    const bool is_new = length == 0 || row->word.from_last_stage;
    rk_word filler = {.length = is_new ? 0 : 1};
    for (int k = 0; k < RK_LONGEST_WORD; k++)
        filler.letters[k] = (rk_letter){false, zero};
    for (; (is_new || row->word.letters[length - 1].integrates) &&
           product_of(value, context, row, &filler, column);
         filler.length++)
        rk_poly_list_add(equations, value, context->ring);
    filler = (rk_word){.letters = {{true, zero}}, .length = 1};
    if (!(row->support & rk_support_after(column->support, filler.letters[0], context->model)) &&
        (has_an_a(&row->word) || has_an_a(&column->word) || (row->support && column->support)) &&
        product_of(value, context, row, &filler, column))
        rk_poly_list_add(equations, value, context->ring);
    fmpq_mpoly_clear(value, context->ring->context);
}

static int at_edge(const half_word **chosen, const staircase *stairs, int edge)
{
    int count = 0;
    for (int i = stairs->count - 1; i >= 0 && count < MOST_PER_LENGTH; i--)
        if (stairs->items[i].edge == edge)
            chosen[count++] = &stairs->items[i];
    return count;
}

static void add_minor(rk_poly_list *minors, const fmpq_mpoly_struct *upper,
                      const fmpq_mpoly_struct *lower, int j, int l, const rk_ring *ring)
{
    fmpq_mpoly_t minor, other;
    fmpq_mpoly_init(minor, ring->context);
    fmpq_mpoly_init(other, ring->context);
    fmpq_mpoly_mul(minor, &upper[j], &lower[l], ring->context);
    fmpq_mpoly_mul(other, &upper[l], &lower[j], ring->context);
    fmpq_mpoly_sub(minor, minor, other, ring->context);
    rk_poly_list_add(minors, minor, ring);
    fmpq_mpoly_clear(minor, ring->context);
    fmpq_mpoly_clear(other, ring->context);
}

/* Theorem S5: rows whose last stage is `edge`, and columns whose first stage it is, share no other.
 */
static void add_minors(rk_poly_list *equations, rk_word_context *context, const staircase *all_rows,
                       const staircase *all_columns, int edge)
{
    const rk_ring *ring = context->ring;
    const half_word *rows[MOST_PER_LENGTH], *columns[MOST_PER_LENGTH];
    const int m = at_edge(rows, all_rows, edge), n = at_edge(columns, all_columns, edge);
    rk_poly_list products = {0}, minors = {0};
    bool known[MOST_PER_LENGTH][MOST_PER_LENGTH];
    for (int i = 0; i < m && n > 1 && m > 1; i++)
        for (int j = 0; j < n; j++) {
            known[i][j] = product_of(rk_poly_list_grow(&products, ring), context, rows[i],
                                     &(rk_word){0}, columns[j]);
            for (int k = 0; k < i && known[i][j]; k++)
                for (int l = 0; l < j; l++)
                    if (known[i][l] && known[k][j] && known[k][l])
                        add_minor(&minors, &products.items[i * n], &products.items[k * n], j, l,
                                  ring);
        }
    rk_poly_list_sort(&minors);
    for (int k = 0; k < minors.count && k < MOST_MINORS; k++)
        rk_poly_list_add(equations, &minors.items[k], ring);
    rk_poly_list_clear(&products, ring);
    rk_poly_list_clear(&minors, ring);
}

void rk_imply_node_equations(rk_poly_list *equations, rk_word_context *context)
{
    const rk_model *model = context->model;
    const int s = model->stages;
    if (s < 1 || s > RK_MOST_WORD_STAGES)
        return;
    staircase columns = {0}, rows = {.of_rows = true};
    add_half(&columns, (half_word){.support = (1U << s) - 1}, model);
    add_half(&rows, (half_word){.support = rk_support_of_weights(model)}, model);
    if (memcmp(model->b, &model->a[(s - 1) * s], (size_t)s * sizeof *model->b) == 0)
        add_half(&rows, (half_word){.word.from_last_stage = true, .support = 1U << (s - 1)}, model);
    climb(&columns, model);
    climb(&rows, model);
    for (int i = 0; i < rows.count; i++)
        for (int j = 0; j < columns.count; j++)
            if (columns.items[j].edge == rows.items[i].edge + 1)
                add_zero_products(equations, context, &rows.items[i], &columns.items[j]);
    for (int edge = 0; edge < s; edge++)
        add_minors(equations, context, &rows, &columns, edge);
    free(columns.items);
    free(rows.items);
}
