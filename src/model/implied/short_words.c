#include "model/implied/implied.h"

#include "support/memory.h"

enum { MOST_TERMS = 3, MOST_VISITS = 100000, MOST_WORDS = 160 };

typedef struct {
    rk_word word;
    int terms, split, serial;
} candidate;

typedef struct {
    const rk_model *model;
    rk_node zero;
    rk_word word;
    int stage_of[RK_LONGEST_WORD]; /* whose diagonal entry each letter cancels, or -1 */
    rk_support columns[RK_LONGEST_WORD + 1];
    candidate *found;
    int count, capacity, visits;
} enumeration;

static int bit_count(rk_support support)
{
    return __builtin_popcount(support);
}

/* Keeps the word if each of its shifts cancels something. It is split beside an A, where the row
 * and the column share the fewest stages, so that a common factor stands outside the sum. */
static void consider(enumeration *search, int terms)
{
    const rk_word *word = &search->word;
    rk_support row = rk_support_of_weights(search->model);
    int split = 0, fewest = bit_count(row) + RK_MOST_WORD_STAGES;
    for (int k = word->length; k >= 0; k--) {
        const bool beside_a = k == 0 || word->letters[k - 1].integrates ||
                              (k < word->length && word->letters[k].integrates);
        if (beside_a && bit_count(row & search->columns[k]) < fewest) {
            fewest = bit_count(row & search->columns[k]);
            split = k;
        }
        if (k == 0)
            break;
        if (search->stage_of[k - 1] >= 0 && !(row >> search->stage_of[k - 1] & 1))
            return;
        row = rk_support_before(row, word->letters[k - 1], search->model);
    }
    RK_RESERVE(search->found, search->capacity, search->count + 1);
    search->found[search->count] = (candidate){*word, terms, split, search->count};
    search->count++;
}

/* Roughly the fewest terms that can be left, since each further letter cancels one stage. */
static int fewest_terms(const int *terms, int stages, int letters_left)
{
    int sorted[RK_MOST_WORD_STAGES] = {0}, sum = 0;
    for (int i = 0; i < stages; i++) {
        int j = i;
        for (; j > 0 && sorted[j - 1] > terms[i]; j--)
            sorted[j] = sorted[j - 1];
        sorted[j] = terms[i];
    }
    for (int i = 0; i < stages && i < stages - letters_left; i++)
        sum += sorted[i];
    return sum;
}

static void visit(enumeration *search, const int *terms);

static void extend(enumeration *search, const int *terms, rk_letter letter, int stage)
{
    const int s = search->model->stages, k = search->word.length;
    int next[RK_MOST_WORD_STAGES] = {0};
    rk_support support = 0;
    for (int i = 0; i < s; i++) {
        for (int j = 0; j < s; j++)
            if (terms[j] && rk_letter_has_entry(letter, search->model, i, j))
                next[i] = FLINT_MIN(next[i] + terms[j], MOST_TERMS + 1);
        support |= (next[i] ? 1U : 0U) << i;
    }
    if (!support || fewest_terms(next, s, search->model->order - 2 - k) > MOST_TERMS)
        return;
    search->word.letters[k] = letter;
    search->stage_of[k] = stage;
    search->columns[k + 1] = support;
    search->word.length++;
    visit(search, next);
    search->word.length--;
}

/* `terms` counts the terms in each entry of the column so far. */
static void visit(enumeration *search, const int *terms)
{
    const rk_model *model = search->model;
    const int s = model->stages, k = search->word.length;
    int total = 0;
    for (int j = 0; j < s; j++)
        total += rk_system_is_zero(&model->system, model->b[j]) ? 0 : terms[j];
    if (k > 0 && total > 0 && total <= MOST_TERMS)
        consider(search, total);
    if (k + 2 > model->order || search->visits++ > MOST_VISITS)
        return;
    /* The letters C - x commute, so a run of them goes in the order of the stages. */
    const bool in_run = k > 0 && !search->word.letters[k - 1].integrates;
    for (int j = in_run ? search->stage_of[k - 1] + 1 : 0; j < s; j++)
        if (terms[j])
            extend(search, terms, (rk_letter){false, model->c[j]}, j);
    if (k == 0)
        return; /* A 1 = C 1 */
    const bool triangular = s == 1 || rk_system_is_zero(&model->system, model->a[(s - 1) * s - 1]);
    bool shifted = false;
    for (int j = 0; j < s && triangular; j++) {
        const rk_node diagonal = model->a[j * s + j];
        if (terms[j] && !(shifted && diagonal == model->a[(j - 1) * (s + 1)])) {
            extend(search, terms, (rk_letter){true, diagonal}, -1);
            shifted = true;
        }
    }
    if (!triangular)
        extend(search, terms, (rk_letter){true, search->zero}, -1);
}

static int compare_candidates(const void *left, const void *right)
{
    const candidate *x = left, *y = right;
    if (x->terms != y->terms)
        return x->terms - y->terms;
    return x->word.length != y->word.length ? x->word.length - y->word.length
                                            : x->serial - y->serial;
}

static void require_word(rk_word_context *context, const candidate *chosen)
{
    rk_system *system = &context->model->system;
    fmpq_mpoly_t integral;
    fmpq_mpoly_init(integral, context->ring->context);
    rk_word_integral(integral, context, &chosen->word);
    const rk_node left = rk_word_product(context->model, &chosen->word, chosen->split);
    const rk_node right = rk_system_polynomial(system, integral, context->ring);
    rk_system_require(system, rk_system_sub(system, left, right), RK_IS_ZERO);
    if (chosen->terms == 1 && rk_system_constant_value(system, right) &&
        !rk_system_is_zero(system, right))
        rk_system_require(system, left, RK_IS_NONZERO);
    fmpq_mpoly_clear(integral, context->ring->context);
}

void rk_imply_short_words(rk_word_context *context)
{
    rk_model *model = context->model;
    if (model->stages > RK_MOST_WORD_STAGES)
        return;
    enumeration search = {.model = model, .zero = rk_system_fraction(&model->system, 0, 1)};
    search.columns[0] = (1U << model->stages) - 1;
    int ones[RK_MOST_WORD_STAGES];
    for (int i = 0; i < RK_MOST_WORD_STAGES; i++)
        ones[i] = 1;
    visit(&search, ones);
    if (search.count > 0)
        qsort(search.found, (size_t)search.count, sizeof *search.found, compare_candidates);
    /* Longer words are wanted only while the shorter are too few to fix the variables. */
    const int enough = model->system.variable_count;
    for (int k = 0; k < search.count && k < MOST_WORDS; k++) {
        if (k >= enough && search.found[k].terms > search.found[k - 1].terms)
            break;
        if (rk_word_is_implied(&search.found[k].word, model))
            require_word(context, &search.found[k]);
    }
    free(search.found);
}
