#include "exact/field.h"
#include "support/harness.h"
#include "support/random.h"

static bool adjoin_sqrt(rk_field *field, fmpq_poly_t image, fmpq_poly_t added,
                        const fmpq_poly_t square, int max_degree)
{
    return rk_field_adjoin_radical(field, image, added, square, 2, max_degree);
}

static void field_pow(fmpq_poly_t result, const fmpq_poly_t x, ulong exponent,
                      const rk_field *field)
{
    fmpq_poly_pow(result, x, exponent);
    rk_field_reduce(result, field);
}

static void random_polynomial(fmpz_poly_t result, rk_random *random, int degree)
{
    fmpz_poly_zero(result);
    for (int k = 0; k < degree; k++)
        fmpz_poly_set_coeff_si(result, k, rk_random_below(random, 41) - 20);
    fmpz_poly_set_coeff_si(result, degree, 1 + rk_random_below(random, 9));
}

static void random_field(rk_field *field, rk_random *random, int max_degree)
{
    fmpz_poly_t polynomial;
    fmpz_poly_init(polynomial);
    for (int count = 0; count == 0;) {
        rk_field *roots = NULL;
        random_polynomial(polynomial, random, 1 + rk_random_below(random, max_degree));
        count = rk_real_roots(&roots, polynomial);
        if (count)
            rk_field_set(field, roots + rk_random_below(random, count));
        rk_real_roots_free(roots, count);
    }
    fmpz_poly_clear(polynomial);
}

static void random_element(fmpq_poly_t result, rk_random *random, const rk_field *field)
{
    fmpq_poly_zero(result);
    for (int k = 0; k < rk_field_degree(field); k++)
        fmpq_poly_set_coeff_si(result, k, rk_random_below(random, 19) - 9);
    fmpq_poly_scalar_div_si(result, result, 1 + rk_random_below(random, 12));
}

static bool agree(mpfi_ptr a, mpfi_srcptr b)
{
    const bool tight = rk_mpfi_is_accurate(b, mpfi_get_prec(b) - 4);
    mpfi_sub(a, a, b);
    return tight && mpfi_has_zero(a);
}

/* Sturm's count is the independent answer, and an exact change of sign shows each enclosure. */
static void roots_are_all_found_and_enclosed(void)
{
    rk_random random = {1};
    fmpz_poly_t polynomial, factor;
    fmpq_t lo, hi;
    mpfi_t root;
    fmpz_poly_init(polynomial);
    fmpz_poly_init(factor);
    fmpq_init(lo);
    fmpq_init(hi);
    mpfi_init2(root, 300);
    for (int trial = 0; trial < 200; trial++) {
        random_polynomial(polynomial, &random, 1 + trial % 7);
        random_polynomial(factor, &random, 1 + trial % 4);
        fmpz_poly_mul(polynomial, polynomial, factor);
        if (!fmpz_poly_is_squarefree(polynomial))
            continue;
        const slong expected = fmpz_poly_num_real_roots_sturm(polynomial);
        fmpz_poly_mul(polynomial, polynomial, factor);
        rk_field *roots = NULL;
        const int count = rk_real_roots(&roots, polynomial);
        CHECK(count == expected, "trial %d: %d roots, not %ld", trial, count, expected);
        for (int i = 0; i < count; i++) {
            CU_ASSERT(i == 0 || fmpq_cmp(roots[i - 1].hi, roots[i].lo) < 0);
            CU_ASSERT(fmpz_poly_divides(factor, polynomial, roots[i].polynomial));
            rk_field_enclose_generator(root, roots + i);
            CU_ASSERT(rk_mpfi_is_accurate(root, 296));
            rk_mpfi_get_range(lo, hi, root);
            CU_ASSERT(fmpq_cmp(lo, roots[i].hi) <= 0 && fmpq_cmp(roots[i].lo, hi) <= 0);
            fmpz_poly_evaluate_fmpq(lo, roots[i].polynomial, lo);
            fmpz_poly_evaluate_fmpq(hi, roots[i].polynomial, hi);
            CU_ASSERT(fmpq_sgn(lo) * fmpq_sgn(hi) <= 0);
        }
        rk_real_roots_free(roots, count);
    }
    mpfi_clear(root);
    fmpq_clear(hi);
    fmpq_clear(lo);
    fmpz_poly_clear(factor);
    fmpz_poly_clear(polynomial);
}

static void a_root_is_set_only_when_alone(void)
{
    rk_field field;
    fmpz_poly_t polynomial;
    rk_field_init(&field);
    fmpz_poly_init(polynomial);
    fmpz_poly_set_str(polynomial, "4  2 -2 -1 1"); /* (x - 1)(x^2 - 2) */
    CU_ASSERT(rk_field_set_root(&field, polynomial, &(fmpq){1, 1}, &(fmpq){2, 1}) == 2);
    CU_ASSERT(rk_field_set_root(&field, polynomial, &(fmpq){3, 2}, &(fmpq){2, 1}) == 0);
    CU_ASSERT(rk_field_set_root(&field, polynomial, &(fmpq){1, 1}, &(fmpq){7, 5}) == 1);
    CU_ASSERT(rk_field_degree(&field) == 1 && fmpq_is_one(field.lo));
    CU_ASSERT(rk_field_set_root(&field, polynomial, &(fmpq){-2, 1}, &(fmpq){0, 1}) == 1);
    CU_ASSERT(rk_field_degree(&field) == 2 && fmpq_sgn(field.hi) < 0);
    fmpz_poly_clear(polynomial);
    rk_field_clear(&field);
}

static void arithmetic_agrees_with_intervals(void)
{
    rk_random random = {2};
    rk_field field, own;
    rk_field_init(&field);
    rk_field_init(&own);
    fmpq_poly_struct *x = rk_poly_vector_new(4);
    mpfi_ptr value = rk_mpfi_vector_new(4, 200);
    for (int trial = 0; trial < 200; trial++) {
        random_field(&field, &random, 6);
        random_element(x, &random, &field);
        random_element(x + 1, &random, &field);
        rk_field_mul(x + 2, x, x + 1, &field);
        rk_field_enclose_vector(value, x, 3, &field);
        mpfi_mul(value + 3, value, value + 1);
        CU_ASSERT(agree(value + 3, value + 2));
        CU_ASSERT(rk_field_sign(x, &field) == mpfr_sgn(&value->left));
        if (rk_field_div(x + 3, x + 2, x + 1, &field))
            CU_ASSERT(fmpq_poly_equal(x + 3, x));
        rk_field_set_element(&own, x, &field);
        rk_field_compose(x + 3, own.modulus, x, &field);
        CU_ASSERT(fmpq_poly_is_zero(x + 3));
        rk_field_generator(x + 3, &own);
        CU_ASSERT(rk_field_equal_across(x, &field, x + 3, &own));
        CU_ASSERT(rk_field_equal_across(x + 1, &field, x + 3, &own) == fmpq_poly_equal(x, x + 1));
    }
    rk_mpfi_vector_free(value, 4);
    rk_poly_vector_free(x, 4);
    rk_field_clear(&own);
    rk_field_clear(&field);
}

static void adjoining_keeps_both_numbers(void)
{
    rk_random random = {3};
    rk_field field, number;
    rk_field_init(&field);
    rk_field_init(&number);
    fmpq_poly_struct *x = rk_poly_vector_new(2);
    mpfi_ptr value = rk_mpfi_vector_new(4, 200);
    for (int trial = 0; trial < 100; trial++) {
        random_field(&field, &random, 4);
        const int degree = rk_field_degree(&field);
        random_element(x, &random, &field);
        if (trial % 2)
            random_field(&number, &random, 4);
        else
            rk_field_set_element(&number, x, &field);
        rk_field_enclose_generator(value, &field);
        rk_field_enclose_generator(value + 1, &number);
        CU_ASSERT(rk_field_adjoin(&field, x, x + 1, &number, 16));
        CU_ASSERT(trial % 2 || rk_field_degree(&field) == degree);
        rk_field_enclose_vector(value + 2, x, 2, &field);
        CU_ASSERT(agree(value, value + 2) && agree(value + 1, value + 3));
        rk_field_compose(x, number.modulus, x + 1, &field);
        CU_ASSERT(fmpq_poly_is_zero(x));
    }
    rk_mpfi_vector_free(value, 4);
    rk_poly_vector_free(x, 2);
    rk_field_clear(&number);
    rk_field_clear(&field);
}

static void square_roots_grow_the_field_only_when_new(void)
{
    static const struct {
        int square, degree;
        bool fits;
    } steps[] = {{0, 1, true}, {9, 1, true}, {2, 2, true},  {8, 2, true}, {3, 4, true},
                 {6, 4, true}, {5, 8, true}, {7, 8, false}, {30, 8, true}};
    rk_field field;
    rk_field_init(&field);
    fmpq_poly_struct *x = rk_poly_vector_new(3);
    for (size_t i = 0; i < sizeof steps / sizeof *steps; i++) {
        fmpq_poly_set_si(x, steps[i].square);
        CU_ASSERT(adjoin_sqrt(&field, x + 1, x + 2, x, 8) == steps[i].fits);
        CU_ASSERT(rk_field_degree(&field) == steps[i].degree);
        if (!steps[i].fits)
            continue;
        CU_ASSERT(rk_field_sign(x + 2, &field) == (steps[i].square > 0));
        field_pow(x + 1, x + 2, 2, &field);
        CU_ASSERT(fmpq_poly_equal(x, x + 1));
    }
    rk_field_generator(x, &field);
    CU_ASSERT_FALSE(rk_field_express(x + 1, x, 1, x + 2, &field));
    rk_poly_vector_free(x, 3);
    rk_field_clear(&field);
}

/* (sqrt(2) - 1)^400 is near 1e-153, with coefficients near 1e153. */
static void signs_survive_cancellation(void)
{
    rk_field field;
    rk_field_init(&field);
    fmpq_poly_struct *x = rk_poly_vector_new(2);
    fmpq_poly_set_si(x, 2);
    CU_ASSERT(adjoin_sqrt(&field, x + 1, x, x, 2));
    fmpq_poly_set_coeff_si(x, 0, -1);
    field_pow(x + 1, x, 400, &field);
    CU_ASSERT(rk_field_sign(x + 1, &field) == 1);
    rk_field_mul(x, x, x + 1, &field);
    CU_ASSERT(rk_field_compare(x, x + 1, &field) == -1);
    rk_poly_vector_free(x, 2);
    rk_field_clear(&field);
}

TEST_MAIN(TEST(roots_are_all_found_and_enclosed), TEST(a_root_is_set_only_when_alone),
          TEST(arithmetic_agrees_with_intervals), TEST(adjoining_keeps_both_numbers),
          TEST(square_roots_grow_the_field_only_when_new), TEST(signs_survive_cancellation))
