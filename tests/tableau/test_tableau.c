#include "interval/decimal.h"
#include "support/harness.h"
#include "support/memory.h"
#include "tableau/schemes.h"

enum { BITS = 400 };

/* Whether sum_j row_j c_j^(k-1) = limit^k / k for k up to `most`, and tightly so. */
static bool integrates(mpfi_srcptr row, mpfi_srcptr nodes, int stages, mpfi_srcptr limit, int most)
{
    mpfi_ptr sum = rk_mpfi_vector_new(2, BITS), term = sum + 1;
    bool holds = true;
    for (int k = 1; k <= most; k++) {
        rk_mpfi_pow_si(sum, limit, k);
        mpfi_div_si(sum, sum, -k);
        for (int j = 0; j < stages; j++) {
            rk_mpfi_pow_si(term, nodes + j, k - 1);
            mpfi_mul(term, term, row + j);
            mpfi_add(sum, sum, term);
        }
        holds &= mpfi_has_zero(sum) && rk_interval_magnitude(rk_mpfi_get_interval(sum)) < 1e-110;
    }
    rk_mpfi_vector_free(sum, 2);
    return holds;
}

static void check_collocation(const rk_tableau *tableau)
{
    const int stages = tableau->stages, count = rk_entry_count(stages);
    mpfi_ptr entries = rk_mpfi_vector_new(count + 1, BITS), nodes = entries + rk_index_c(stages, 0);
    rk_tableau_enclose(entries, tableau);
    mpfi_set_ui(entries + count, 1);
    CHECK(
        integrates(entries + rk_index_b(stages, 0), nodes, stages, entries + count, tableau->order),
        "%s misses B(%d)", tableau->name, tableau->order);
    for (int i = 0; i < stages; i++)
        CHECK(integrates(entries + rk_index_a(stages, i, 0), nodes, stages, nodes + i, stages),
              "%s misses C(s) in row %d", tableau->name, i + 1);
    rk_mpfi_vector_free(entries, count + 1);
}

static void collocation_meets_its_conditions_in_any_numbering(void)
{
    int exact = 0, enclosed = 0;
    for (int i = 0; rk_catalogue_name(i); i++) {
        rk_tableau *tableau = scheme_from_catalogue(rk_catalogue_name(i));
        if (rk_tableau_is_collocation(tableau)) {
            ++*(rk_tableau_has_values(tableau) ? &exact : &enclosed);
            check_collocation(tableau);
            int from[RK_MAX_COLLOCATION_STAGES];
            for (int j = 0; j < tableau->stages; j++)
                from[j] = (j + 1) % tableau->stages;
            rk_tableau_permute(tableau, from);
            check_collocation(tableau);
        }
        rk_tableau_free(tableau);
    }
    CU_ASSERT(exact >= 10 && enclosed >= 4);
}

static void setting_an_entry_ends_collocation(void)
{
    rk_tableau *gauss = scheme_from_catalogue("Gauss_6"), *changed = rk_tableau_copy(gauss);
    rk_tableau_set_rational(changed, rk_index_embedded(6, 0), &(fmpq){1, 1});
    CU_ASSERT(rk_tableau_is_collocation(changed) && !rk_tableau_equal(gauss, changed));
    check_round_trips(changed);
    rk_tableau_set_rational(changed, 0, &(fmpq){1, 3});
    CU_ASSERT(!rk_tableau_is_collocation(changed) && changed->entries[1].kind == RK_ENTRY_INTERVAL);
    rk_interval before[6 * 9], after[6 * 9];
    rk_tableau_enclose_doubles(before, gauss);
    rk_tableau_enclose_doubles(after, changed);
    CU_ASSERT(before[1].lo == after[1].lo && before[1].hi == after[1].hi && after[0].lo > 0.33);
    check_round_trips(changed);
    rk_tableau_free(changed);
    rk_tableau_free(gauss);
}

static void s3o4_lies_inside_the_papers_intervals(void)
{
    rk_tableau *exact = scheme_from_catalogue("s3o4");
    rk_tableau *paper = first_scheme_in(
        "0.1610979566[59, 62]\t0.105662432[67, 71]\t0.172855006[54, 67]\t-0.117419482[69, 58]\n"
        "0.655889341[44, 50]\t0.482099622[04, 10]\t0.105662432[67, 71]\t0.068127286[68, 74]\n"
        "[1, 1]\t0.3885453883[37, 75]\t0.5057921789[56, 65]\t0.105662432[67, 71]\n"
        "\t0.3885453883[37, 75]\t0.5057921789[56, 65]\t0.105662432[67, 71]\n");
    CU_ASSERT_FATAL(paper && paper->stages == 3);
    rk_interval inner[18], outer[18];
    rk_tableau_enclose_doubles(inner, exact);
    rk_tableau_enclose_doubles(outer, paper);
    for (int k = 0; k < 18; k++)
        CHECK(rk_interval_is_subset(inner[k], outer[k]), "%s", rk_entry_name(3, k).text);
    rk_tableau_free(paper);
    rk_tableau_free(exact);
}

static void a_copy_keeps_the_roots_of_its_nodes(void)
{
    rk_tableau *tableau = scheme_from_catalogue("gauss-8"), *copy = rk_tableau_copy(tableau);
    rk_tableau_free(tableau);
    for (int i = 1; i < copy->stages; i++)
        CU_ASSERT(fmpq_cmp(copy->node_roots[i - 1].hi, copy->node_roots[i].lo) < 0);
    check_collocation(copy);
    rk_tableau_free(copy);
}

TEST_MAIN(TEST(collocation_meets_its_conditions_in_any_numbering),
          TEST(setting_an_entry_ends_collocation), TEST(s3o4_lies_inside_the_papers_intervals),
          TEST(a_copy_keeps_the_roots_of_its_nodes))
