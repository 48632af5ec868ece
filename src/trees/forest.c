#include "trees/forest.h"

#include "support/memory.h"
#include <assert.h>

static rk_tree graft(const rk_tree *trees, int stem, int branch)
{
    const rk_tree *s = &trees[stem], *b = &trees[branch];
    rk_tree tree = {.order = s->order + b->order, .stem = stem, .branch = branch};
    tree.repeats = s->branch == branch ? s->repeats + 1 : 1;
    tree.density = s->density / (uint64_t)s->order * b->density * (uint64_t)tree.order;
    tree.symmetry = s->symmetry * b->symmetry * (uint64_t)tree.repeats;
    return tree;
}

void rk_forest_init(rk_forest *forest, int max_order)
{
    assert(max_order >= 1 && max_order <= RK_MAX_TREE_ORDER);
    int capacity = 0, count = 1;
    rk_tree *trees = rk_reserve(NULL, &capacity, 1, sizeof *trees);
    trees[0] = (rk_tree){.order = 1, .stem = -1, .branch = -1, .density = 1, .symmetry = 1};
    *forest = (rk_forest){.max_order = max_order, .first = {0, 0, 1}};
    int *first = forest->first;
    for (int order = 2; order <= max_order; order++) {
        for (int branch = 0; branch < first[order]; branch++) {
            const int rest = order - trees[branch].order;
            /* The trees of one order are sorted by branch, so the stems that fit come first. */
            for (int stem = first[rest]; stem < first[rest + 1] && trees[stem].branch <= branch;
                 stem++) {
                RK_RESERVE(trees, capacity, count + 1);
                trees[count++] = graft(trees, stem, branch);
            }
        }
        first[order + 1] = count;
    }
    forest->trees = trees;
    forest->count = count;
}

void rk_forest_clear(rk_forest *forest)
{
    free(forest->trees);
    *forest = (rk_forest){0};
}

uint64_t rk_tree_labellings(const rk_tree *tree)
{
    uint64_t factorial = 1;
    for (int k = 2; k <= tree->order; k++)
        factorial *= (uint64_t)k;
    return factorial / tree->density / tree->symmetry;
}
