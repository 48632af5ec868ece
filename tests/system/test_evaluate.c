/* Each arithmetic of the evaluator, against expanded polynomials in rationals. */
#include "local/doubles.h"
#include "support/harness.h"
#include "support/memory.h"
#include "system/evaluate.h"
#include "system/planted.h"
#include "system/polynomial.h"

enum { TRIALS = 60, N = 4, ROWS = 5, BITS = 200 };

typedef struct {
    planted plant;
    rk_node nodes[ROWS];
    rk_tape tape;
    fmpq *gradients; /* exact, by rows */
} sample;

static void sample_init(sample *own, rk_random *random)
{
    planted_init(&own->plant, random, N);
    const rk_system *system = &own->plant.system;
    for (int i = 0; i < ROWS; i++)
        own->nodes[i] =
            i == 0 ? system->variables[1].node : planted_polynomial(&own->plant, random, 1 + i % 2);
    rk_tape_init_nodes(&own->tape, system, own->nodes, ROWS, 2);
    own->gradients = _fmpq_vec_init((slong)ROWS * N + 1);
    rk_ring ring;
    rk_ring_init(&ring, N);
    rk_expander expander;
    rk_expander_init(&expander, system, &ring, 100000);
    planted_value(&own->plant, system->term_count - 1);
    fmpq *point[N + 1] = {[N] = own->gradients + ROWS * N};
    for (int v = 0; v < N; v++)
        point[rk_ring_generator(&ring, v)] = own->plant.values + system->variables[v].node;
    fmpq_mpoly_t slope;
    fmpq_mpoly_init(slope, ring.context);
    for (int k = 0; k < ROWS * N; k++) {
        fmpq_mpoly_derivative(slope, rk_expand(&expander, own->nodes[k / N]),
                              rk_ring_generator(&ring, k % N), ring.context);
        CU_ASSERT(fmpq_mpoly_evaluate_all_fmpq(own->gradients + k, slope, point, ring.context));
    }
    fmpq_mpoly_clear(slope, ring.context);
    rk_expander_clear(&expander);
    rk_ring_clear(&ring);
}

static void sample_clear(sample *own)
{
    _fmpq_vec_clear(own->gradients, (slong)ROWS * N + 1);
    rk_tape_clear(&own->tape);
    planted_clear(&own->plant);
}

static bool holds_tightly(mpfi_srcptr enclosure, const fmpq_t exact, double width)
{
    fmpq_t lo, hi;
    fmpq_init(lo);
    fmpq_init(hi);
    rk_mpfi_get_range(lo, hi, enclosure);
    const bool holds = fmpq_cmp(lo, exact) <= 0 && fmpq_cmp(exact, hi) <= 0;
    fmpq_sub(hi, hi, lo);
    const bool tight = fmpq_get_d(hi) < width;
    fmpq_clear(lo);
    fmpq_clear(hi);
    return holds && tight;
}

static void enclosures_hold_the_exact_values_and_gradients(void)
{
    rk_random random = {1};
    for (int trial = 0; trial < TRIALS; trial++) {
        sample own;
        sample_init(&own, &random);
        mpfi_ptr box = rk_mpfi_vector_new(N + ROWS * N, BITS), results = box + N;
        for (int v = 0; v < N; v++)
            rk_mpfi_set_fmpq(box + v,
                             planted_value(&own.plant, own.plant.system.variables[v].node));
        rk_system_enclose(results, &own.plant.system, own.nodes, ROWS, box);
        for (int i = 0; i < ROWS; i++)
            CU_ASSERT(holds_tightly(results + i, planted_value(&own.plant, own.nodes[i]), 1e-45));
        CU_ASSERT(rk_tape_enclose_jacobian(results, &own.tape, ROWS, box, NULL));
        rk_interval wide[N], near[ROWS * N], far[ROWS * N];
        planted_box(wide, &own.plant, &random, 0.1);
        rk_tape_bound_jacobian(near, &own.tape, ROWS, own.plant.solution);
        rk_tape_bound_jacobian(far, &own.tape, ROWS, wide);
        for (int k = 0; k < ROWS * N; k++) {
            CU_ASSERT(holds_tightly(results + k, own.gradients + k, 1e-45));
            rk_mpfi_set_interval(results + k, near[k]);
            CU_ASSERT(holds_tightly(results + k, own.gradients + k, 1e-8));
            rk_mpfi_set_interval(results + k, far[k]);
            CU_ASSERT(holds_tightly(results + k, own.gradients + k, HUGE_VAL));
        }
        rk_mpfi_vector_free(box, N + ROWS * N);
        sample_clear(&own);
    }
}

static void doubles_give_the_gradients_and_the_leading_nodes_come_first(void)
{
    rk_random random = {2};
    for (int trial = 0; trial < TRIALS; trial++) {
        sample own;
        sample_init(&own, &random);
        const rk_tape *tape = &own.tape;
        CU_ASSERT(tape->rows[0] < tape->leading_end && tape->rows[1] < tape->leading_end);
        double *values = rk_doubles_new(tape), *adjoints = RK_NEW(double, tape->slot_count);
        for (int v = 0; v < N; v++)
            values[v] = own.plant.solution[v].lo;
        rk_doubles_evaluate(values, tape, tape->first_step, tape->slot_count);
        rk_cones cones = {0};
        for (int i = 0; i < ROWS; i++) {
            double gradient[N];
            rk_cones_add(&cones, tape, &tape->rows[i], 1);
            adjoints[tape->rows[i]] = 2;
            rk_doubles_gradient(gradient, adjoints, values, tape, &cones, i);
            for (int v = 0; v < N; v++)
                CU_ASSERT(fabs(gradient[v] - 2 * fmpq_get_d(own.gradients + i * N + v)) < 1e-8);
        }
        rk_cones_clear(&cones);
        free(adjoints);
        free(values);
        sample_clear(&own);
    }
}

/* At x = sqrt(2). */
static void the_exact_sign_is_that_of_the_first_node_that_is_not_zero(void)
{
    rk_field *roots;
    fmpz_poly_t polynomial;
    fmpq_poly_t point;
    fmpz_poly_init(polynomial);
    fmpq_poly_init(point);
    fmpz_poly_set_str(polynomial, "3  -2 0 1");
    fmpq_poly_set_coeff_si(point, 1, 1);
    CU_ASSERT_FATAL(rk_real_roots(&roots, polynomial) == 2);
    rk_system system;
    rk_system_init(&system);
    const rk_node x = rk_system_variable(&system, "x", NULL, NULL);
    const rk_node below = rk_system_sub(&system, x, rk_system_fraction(&system, 665857, 470832));
    const rk_node zero =
        rk_system_sub(&system, rk_system_pow(&system, x, 6), rk_system_fraction(&system, 8, 1));
    const rk_node nodes[] = {zero, zero, below, x};
    for (int count = 0; count <= RK_COUNT(nodes); count++)
        CU_ASSERT_EQUAL(rk_system_exact_sign(&system, nodes, count, point, roots + 1, NULL),
                        count < 3 ? 0 : -1);
    CU_ASSERT_EQUAL(rk_system_exact_sign(&system, &x, 1, point, roots + 1, NULL), 1);
    rk_system_clear(&system);
    rk_real_roots_free(roots, 2);
    fmpq_poly_clear(point);
    fmpz_poly_clear(polynomial);
}

TEST_MAIN(TEST(enclosures_hold_the_exact_values_and_gradients),
          TEST(doubles_give_the_gradients_and_the_leading_nodes_come_first),
          TEST(the_exact_sign_is_that_of_the_first_node_that_is_not_zero))
