#include "ode/hermite/weights.h"

enum { BISECTIONS = 53 };

/* w'/w is the sum of sigma_i / (t - t_i), which falls from +inf to -inf between two nodes. */
double rk_hermite_evaluation_time(const rk_hermite_shape *shape, const rk_ball *nodes)
{
    double lo = nodes[shape->nodes - 2].mid, hi = nodes[shape->nodes - 1].mid;
    for (int round = 0; round < BISECTIONS; round++) {
        const double time = (lo + hi) / 2;
        double sum = 0;
        for (int i = 0; i < shape->nodes; i++)
            sum += shape->sigma[i] / (time - nodes[i].mid);
        if (sum == 0)
            return time;
        *(sum > 0 ? &lo : &hi) = time;
    }
    return (lo + hi) / 2;
}

/* Multiplies by a linear function with that value and slope. */
static rk_hermite_pair times_line(rk_hermite_pair x, rk_ball value, rk_ball slope)
{
    return (rk_hermite_pair){rk_ball_mul(x.value, value),
                             rk_ball_addmul(rk_ball_mul(x.slope, value), x.value, slope)};
}

static rk_ball reciprocal(rk_ball x)
{
    return rk_ball_from_interval(rk_interval_div(rk_interval_point(1), rk_ball_to_interval(x)));
}

/* Lemma H4. Let q be the product of ((t - t_v) / (t_i - t_v))^sigma_v over the other nodes, and a_r
 * the Taylor coefficients of 1/q at t_i. Basis function j is q(t) times the sum of a_r (t - t_i)^(j
 * + r) over j + r < sigma_i. */
static void weigh_node(rk_hermite_pair *basis, const rk_hermite_shape *shape, const rk_ball *nodes,
                       int node, rk_ball time)
{
    const int sigma = shape->sigma[node];
    const rk_ball one = rk_ball_point(1);
    rk_ball inverse[RK_HERMITE_MAX_SIGMA] = {one};
    rk_hermite_pair powers[RK_HERMITE_MAX_SIGMA] = {{.value = one}};
    for (int other = 0; other < shape->nodes; other++) {
        if (other == node)
            continue;
        const rk_ball slope = reciprocal(rk_ball_sub(nodes[node], nodes[other]));
        const rk_ball value = rk_ball_mul(rk_ball_sub(time, nodes[other]), slope);
        for (int count = 0; count < shape->sigma[other]; count++) {
            powers[0] = times_line(powers[0], value, slope);
            for (int r = 1; r < sigma; r++)
                inverse[r] = rk_ball_sub(inverse[r], rk_ball_mul(inverse[r - 1], slope));
        }
    }
    for (int r = 1; r < sigma; r++)
        powers[r] = times_line(powers[r - 1], rk_ball_sub(time, nodes[node]), one);
    for (int j = 0; j < sigma; j++) {
        basis[j] = (rk_hermite_pair){{0, 0}, {0, 0}};
        for (int r = sigma - 1 - j; r >= 0; r--) {
            basis[j].value = rk_ball_addmul(basis[j].value, inverse[r], powers[j + r].value);
            basis[j].slope = rk_ball_addmul(basis[j].slope, inverse[r], powers[j + r].slope);
        }
    }
}

void rk_hermite_weights_init(rk_hermite_weights *weights, const rk_hermite_shape *shape,
                             const rk_ball *nodes, double time)
{
    weights->error = (rk_hermite_pair){.value = rk_ball_point(1)};
    for (int i = 0; i < shape->nodes; i++) {
        weigh_node(weights->basis[i], shape, nodes, i, rk_ball_point(time));
        for (int count = 0; count < shape->sigma[i]; count++)
            weights->error = times_line(weights->error, rk_ball_sub(rk_ball_point(time), nodes[i]),
                                        rk_ball_point(1));
    }
}
