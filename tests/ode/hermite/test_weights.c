/* The Hermite filter's evaluation times, weights and names. */
#include "ode/hermite/weights.h"
#include "support/harness.h"
#include "support/memory.h"
#include "support/random.h"

static void evaluation_times_are_the_papers(void)
{
    static const double published[] = {-0.5, -0.2113, -0.1273, -0.0889, -0.0673, -0.0537};
    for (int k = 1; k <= RK_COUNT(published); k++) {
        rk_hermite_shape shape = {.nodes = k + 1};
        rk_ball nodes[RK_HERMITE_MAX_NODES];
        for (int i = 0; i <= k; i++) {
            shape.sigma[i] = 3;
            nodes[i] = rk_ball_point((double)i / k - 1);
        }
        const double time = rk_hermite_evaluation_time(&shape, nodes);
        CHECK(fabs(time - published[k - 1]) < 0.5e-4, "k = %d gives %.6f", k, time);
    }
    const rk_hermite_shape uneven = {2, {3, 1}, 4};
    const double time = rk_hermite_evaluation_time(&uneven, (rk_ball[]){{0, 0}, {1, 0}});
    CHECK(fabs(time - 0.75) < 1e-15, "(3, 1) gives %.17g", time);
}

/* Interpolates t^power, and adds the error term, which is w for the power of the order. The nodes
 * have so few bits that the Taylor coefficients are exact. */
static rk_hermite_pair interpolate_power(const rk_hermite_shape *shape, const rk_ball *nodes,
                                         double time, int power)
{
    rk_hermite_weights weights;
    rk_hermite_weights_init(&weights, shape, nodes, time);
    rk_hermite_pair sum = power == shape->total ? weights.error : (rk_hermite_pair){{0, 0}, {0, 0}};
    for (int i = 0; i < shape->nodes; i++) {
        double binomial = 1;
        for (int j = 0; j < shape->sigma[i] && j <= power; j++) {
            const rk_ball term = rk_ball_point(binomial * pow(nodes[i].mid, power - j));
            sum.value = rk_ball_add(sum.value, rk_ball_mul(weights.basis[i][j].value, term));
            sum.slope = rk_ball_add(sum.slope, rk_ball_mul(weights.basis[i][j].slope, term));
            binomial = binomial * (power - j) / (j + 1);
        }
    }
    return sum;
}

static void weights_interpolate_polynomials(void)
{
    rk_random random = {1};
    for (int trial = 0; trial < 300; trial++) {
        rk_hermite_shape shape = {.nodes = 2 + rk_random_below(&random, 3)};
        rk_ball nodes[RK_HERMITE_MAX_NODES];
        for (int i = 0; i < shape.nodes; i++) {
            shape.total += shape.sigma[i] = 1 + rk_random_below(&random, 12 / shape.nodes);
            nodes[i] = rk_ball_point(i - 2 + rk_random_below(&random, 3) / 4.0);
        }
        const double time = rk_hermite_evaluation_time(&shape, nodes);
        const int power = rk_random_below(&random, shape.total + 1);
        const rk_hermite_pair found = interpolate_power(&shape, nodes, time, power);
        const long double slope = power ? power * powl(time, power - 1) : 0;
        CHECK(fabsl(found.value.mid - powl(time, power)) <= found.value.rad &&
                  fabsl(found.slope.mid - slope) <= found.slope.rad && found.slope.rad < 1e-8,
              "t^%d on %d nodes", power, shape.nodes);
    }
}

static void filters_are_read_or_refused(void)
{
    rk_hermite_shape shape;
    CHECK(rk_hermite_shape_read(&shape, " Hermite : 4, 3 ,2 ", NULL) == RK_OK, "spaces");
    static const char *const faulty[] = {"",
                                         "hermite",
                                         "hermite:",
                                         "hermite:3",
                                         "hermite:3,",
                                         "hermite:0,3",
                                         "hermite:3,-3",
                                         "hermite:3,3.5",
                                         "taylor:3,3",
                                         "hermite:3,99999999999999999999",
                                         "hermite:16,16,16",
                                         "hermite:1,1,1,1,1,1,1,1,1,1"};
    for (int i = 0; i < RK_COUNT(faulty); i++)
        CHECK(rk_hermite_shape_read(&shape, faulty[i], NULL) == RK_BAD_INPUT, "%s", faulty[i]);
    CHECK(shape.nodes == 3 && shape.total == 9 && shape.sigma[1] == 3, "a refusal changes nothing");
}

TEST_MAIN(TEST(evaluation_times_are_the_papers), TEST(weights_interpolate_polynomials),
          TEST(filters_are_read_or_refused))
