/* Constraints that the order conditions imply, derived from the model's structure alone. Models of
 * more than RK_MOST_WORD_STAGES stages get none. */
#ifndef RK_MODEL_IMPLIED_IMPLIED_H
#define RK_MODEL_IMPLIED_IMPLIED_H

#include "model/implied/word.h"

/* Adds to the model the words whose left side has the fewest terms. Where one term equals a
 * constant other than 0, that term is also required to be non-zero (Theorem S4). */
void rk_imply_short_words(rk_word_context *context);

/* Appends equations in the nodes and the diagonal alone. Where a row and a column share no stage,
 * their product is 0. Where rows and columns share one stage, the matrix of their products has rank
 * at most 1, so its minors of size 2 vanish (Theorem S5). */
void rk_imply_node_equations(rk_poly_list *equations, rk_word_context *context);

#endif
