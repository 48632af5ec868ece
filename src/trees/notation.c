#include "trees/forest.h"

#include <stdbool.h>

static void write_children(rk_text *out, const rk_forest *forest, int tree)
{
    if (tree == 0)
        return;
    write_children(out, forest, forest->trees[tree].stem);
    rk_tree_write_brackets(out, forest, forest->trees[tree].branch);
}

void rk_tree_write_brackets(rk_text *out, const rk_forest *forest, int tree)
{
    if (tree == 0) {
        rk_text_add(out, "t");
        return;
    }
    rk_text_add(out, "[");
    write_children(out, forest, tree);
    rk_text_add(out, "]");
}

/* The tree without any of the children that equal its branch. */
static int without_last_factor(const rk_forest *forest, int tree)
{
    for (int k = forest->trees[tree].repeats; k > 0; k--)
        tree = forest->trees[tree].stem;
    return tree;
}

static void write_vector(rk_text *out, const rk_forest *forest, int tree);

static void write_factors(rk_text *out, const rk_forest *forest, int tree)
{
    const rk_tree *t = &forest->trees[tree];
    const int rest = without_last_factor(forest, tree);
    if (rest != 0) {
        write_factors(out, forest, rest);
        rk_text_add(out, "*");
    }
    if (t->branch == 0)
        rk_text_add(out, "c");
    else {
        rk_text_add(out, t->repeats > 1 ? "(A" : "A");
        write_vector(out, forest, t->branch);
        rk_text_add(out, t->repeats > 1 ? ")" : "");
    }
    if (t->repeats > 1)
        rk_text_printf(out, "^%d", t->repeats);
}

static void write_vector(rk_text *out, const rk_forest *forest, int tree)
{
    const rk_tree *t = &forest->trees[tree];
    const bool bracketed = without_last_factor(forest, tree) != 0 || (t->branch && t->repeats > 1);
    rk_text_add(out, bracketed ? "(" : "");
    write_factors(out, forest, tree);
    rk_text_add(out, bracketed ? ")" : "");
}

void rk_tree_write_weight(rk_text *out, const rk_forest *forest, int tree)
{
    rk_text_add(out, tree == 0 ? "b.1" : "b.");
    if (tree != 0)
        write_vector(out, forest, tree);
}
