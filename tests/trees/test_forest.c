#include "support/harness.h"
#include "trees/forest.h"

#include <string.h>

static void counts_are_cayleys(void)
{
    const int counts[] = {1, 1, 2, 4, 9, 20, 48, 115, 286, 719, 1842, 4766, 12486, 32973, 87811};
    rk_forest forest;
    rk_forest_init(&forest, 15);
    for (int p = 1; p <= 15; p++)
        CU_ASSERT_EQUAL(forest.first[p + 1] - forest.first[p], counts[p - 1]);
    rk_forest_clear(&forest);
}

/* There are (p-1)! increasing trees and p^(p-1) labelled ones on p vertices. */
static void labellings_add_up(void)
{
    rk_forest forest;
    rk_forest_init(&forest, 15);
    uint64_t factorial = 1;
    for (int p = 1; p <= 15; factorial *= (uint64_t)p++) {
        uint64_t increasing = 0, labelled = 0, power = 1;
        for (int t = forest.first[p]; t < forest.first[p + 1]; t++) {
            increasing += rk_tree_labellings(&forest.trees[t]);
            labelled += factorial * (uint64_t)p / forest.trees[t].symmetry;
        }
        for (int k = 1; k < p; k++)
            power *= (uint64_t)p;
        CU_ASSERT_EQUAL(increasing, factorial);
        CU_ASSERT_EQUAL(labelled, power);
    }
    rk_forest_clear(&forest);
}

static void the_first_trees_read_as_in_the_textbooks(void)
{
    rk_forest forest;
    rk_forest_init(&forest, 4);
    rk_text text = {0};
    rk_text_add(&text, "");
    for (int t = 0; t < forest.count; t++) {
        rk_tree_write_brackets(&text, &forest, t);
        rk_text_add(&text, " ");
        rk_tree_write_weight(&text, &forest, t);
        rk_text_printf(&text, " %d; ", (int)forest.trees[t].density);
    }
    CHECK(strcmp(text.data, "t b.1 1; [t] b.c 2; [tt] b.c^2 3; [[t]] b.Ac 6; [ttt] b.c^3 4; "
                            "[t[t]] b.(c*Ac) 8; [[tt]] b.Ac^2 12; [[[t]]] b.AAc 24; ") == 0,
          "%s", text.data);
    rk_text_clear(&text);
    rk_forest_clear(&forest);
}

TEST_MAIN(TEST(counts_are_cayleys), TEST(labellings_add_up),
          TEST(the_first_trees_read_as_in_the_textbooks))
