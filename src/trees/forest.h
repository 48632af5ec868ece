/* Every rooted tree up to an order, numbered so that each is built from two earlier ones.
 *
 * Tree t is `stem` with `branch` grafted on to its root as one more child. Its stage vector is
 * therefore Phi(t) = Phi(stem) * (A Phi(branch)), entry by entry, from Phi = 1 for the single
 * vertex, tree 0; and its order condition is b . Phi(t) = 1 / density. */
#ifndef RK_TREES_FOREST_H
#define RK_TREES_FOREST_H

#include "support/text.h"
#include <stdint.h>

enum { RK_MAX_TREE_ORDER = 16 };

/* Gamma and sigma are at most order!. That fits a double exactly, but not a long of 32 bits. */
_Static_assert(RK_MAX_TREE_ORDER <= 18, "19! is above 2^53");

typedef struct {
    int order;
    int stem, branch;  /* -1 for tree 0; no child of the stem has a higher number than the branch */
    int repeats;       /* how many children equal the branch */
    uint64_t density;  /* gamma */
    uint64_t symmetry; /* sigma */
} rk_tree;

typedef struct {
    int max_order;
    int count;
    int first[RK_MAX_TREE_ORDER + 2]; /* order p has the trees first[p] .. first[p + 1] - 1 */
    rk_tree *trees;
} rk_forest;

/* 1 <= max_order <= RK_MAX_TREE_ORDER. A tree has the same number in every forest. */
void rk_forest_init(rk_forest *forest, int max_order);
void rk_forest_clear(rk_forest *forest);

/* alpha: the number of ways to label the tree in increasing order. */
uint64_t rk_tree_labellings(const rk_tree *tree);

/* Butcher's brackets: "[t[t]]". */
void rk_tree_write_brackets(rk_text *out, const rk_forest *forest, int tree);
/* The elementary weight: "b.(c*Ac)", where * is the product entry by entry. */
void rk_tree_write_weight(rk_text *out, const rk_forest *forest, int tree);

#endif
