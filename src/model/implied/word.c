#include "model/implied/word.h"

#include <assert.h>
#include <string.h>

bool rk_word_is_implied(const rk_word *word, const rk_model *model)
{
    return word->length + (word->from_last_stage ? 0 : 1) <= model->order;
}

static rk_node unshifted_diagonal(rk_letter letter, const rk_model *model, int i)
{
    return letter.integrates ? model->a[i * model->stages + i] : model->c[i];
}

bool rk_letter_has_entry(rk_letter letter, const rk_model *model, int i, int j)
{
    if (i == j)
        return unshifted_diagonal(letter, model, i) != letter.shift;
    return letter.integrates && !rk_system_is_zero(&model->system, model->a[i * model->stages + j]);
}

static rk_support carry_support(rk_support from, rk_letter letter, const rk_model *model,
                                bool is_row)
{
    rk_support to = 0;
    for (int i = 0; i < model->stages; i++)
        for (int j = 0; j < model->stages; j++)
            if (from >> j & 1 && rk_letter_has_entry(letter, model, is_row ? j : i, is_row ? i : j))
                to |= 1U << i;
    return to;
}

rk_support rk_support_after(rk_support column, rk_letter letter, const rk_model *model)
{
    return carry_support(column, letter, model, false);
}

rk_support rk_support_before(rk_support row, rk_letter letter, const rk_model *model)
{
    return carry_support(row, letter, model, true);
}

rk_support rk_support_of_weights(const rk_model *model)
{
    rk_support support = 0;
    for (int j = 0; j < model->stages; j++)
        if (!rk_system_is_zero(&model->system, model->b[j]))
            support |= 1U << j;
    return support;
}

/* c_i - c_j and c_j - c_i share a node, so that what is learnt of one holds for the other. */
static rk_node difference(rk_system *system, rk_node x, rk_node y)
{
    if (x >= y || rk_system_constant_value(system, y))
        return rk_system_sub(system, x, y);
    return rk_system_sub(system, rk_system_fraction(system, 0, 1), rk_system_sub(system, y, x));
}

static void apply_letter(rk_node *vector, rk_letter letter, rk_model *model, bool is_row)
{
    const int s = model->stages;
    rk_system *system = &model->system;
    rk_node result[RK_MOST_WORD_STAGES], line[RK_MOST_WORD_STAGES];
    for (int i = 0; i < s; i++) {
        for (int j = 0; j < s; j++)
            line[j] = letter.integrates ? model->a[is_row ? j * s + i : i * s + j]
                                        : rk_system_fraction(system, 0, 1);
        line[i] = difference(system, unshifted_diagonal(letter, model, i), letter.shift);
        result[i] = rk_system_dot(system, line, vector, s);
    }
    memcpy(vector, result, (size_t)s * sizeof *vector);
}

rk_node rk_word_product(rk_model *model, const rk_word *word, int split)
{
    assert(!word->from_last_stage && model->stages <= RK_MOST_WORD_STAGES);
    rk_node row[RK_MOST_WORD_STAGES], column[RK_MOST_WORD_STAGES];
    for (int i = 0; i < model->stages; i++) {
        row[i] = model->b[i];
        column[i] = rk_system_fraction(&model->system, 1, 1);
    }
    for (int k = 0; k < split; k++)
        apply_letter(column, word->letters[k], model, false);
    for (int k = word->length - 1; k >= split; k--)
        apply_letter(row, word->letters[k], model, true);
    return rk_system_dot(&model->system, row, column, model->stages);
}

void rk_word_integral(fmpq_mpoly_t value, rk_word_context *context, const rk_word *word)
{
    const fmpq_mpoly_ctx_struct *ring = context->ring->context;
    assert(rk_word_is_implied(word, context->model));
    const int time = rk_ring_spare(context->ring);
    fmpq_mpoly_t t, image;
    fmpq_mpoly_init(t, ring);
    fmpq_mpoly_init(image, ring);
    fmpq_mpoly_gen(t, time, ring);
    fmpq_mpoly_one(value, ring);
    for (int k = 0; k < word->length; k++) {
        if (word->letters[k].integrates)
            fmpq_mpoly_integral(image, value, time, ring);
        else
            fmpq_mpoly_mul(image, value, t, ring);
        fmpq_mpoly_mul(value, value, rk_expand(&context->expander, word->letters[k].shift), ring);
        fmpq_mpoly_sub(value, image, value, ring);
    }
    if (word->from_last_stage)
        fmpq_mpoly_swap(image, value, ring);
    else
        fmpq_mpoly_integral(image, value, time, ring);
    RK_FMPQ(one);
    fmpq_one(one);
    fmpq_mpoly_evaluate_one_fmpq(value, image, time, one, ring);
    fmpq_mpoly_clear(t, ring);
    fmpq_mpoly_clear(image, ring);
}
