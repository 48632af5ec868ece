/* Words: the identities b^T W_k ... W_1 1 = an integral, where each W is C - x or A - x, for
 * C = diag(c) and any number x, such as a node or a diagonal entry (Theorem S4). */
#ifndef RK_MODEL_IMPLIED_WORD_H
#define RK_MODEL_IMPLIED_WORD_H

#include "model/model.h"
#include "system/polynomial.h"

enum { RK_LONGEST_WORD = 16, RK_MOST_WORD_STAGES = 8 };

typedef struct {
    bool integrates; /* A, rather than C */
    rk_node shift;
} rk_letter;

typedef struct {
    rk_letter letters[RK_LONGEST_WORD]; /* W_1 first */
    int length;
    bool from_last_stage; /* e_s^T, rather than b^T */
} rk_word;

/* One bit for each stage at which a vector is not zero by structure. */
typedef unsigned rk_support;

typedef struct {
    rk_model *model;
    const rk_ring *ring;
    rk_expander expander;
} rk_word_context;

/* Whether the model's order makes the word's identity hold. */
bool rk_word_is_implied(const rk_word *word, const rk_model *model);

/* Whether entry (i, j) of the letter's matrix is not zero by structure. */
bool rk_letter_has_entry(rk_letter letter, const rk_model *model, int i, int j);
/* The support of W v, and of v^T W. */
rk_support rk_support_after(rk_support column, rk_letter letter, const rk_model *model);
rk_support rk_support_before(rk_support row, rk_letter letter, const rk_model *model);
rk_support rk_support_of_weights(const rk_model *model);

/* The two sides of the identity. The left is the product of the row from the letters at `split`
 * and above, and the column from those below; it is for words from b^T only. */
rk_node rk_word_product(rk_model *model, const rk_word *word, int split);
void rk_word_integral(fmpq_mpoly_t value, rk_word_context *context, const rk_word *word);

#endif
