/* The kernels, for the instruction set of the file that includes this. Each is compiled once for
 * each stride, so that a stage vector stays in registers. */
#include "linalg/kernels/wide.h"
#include "local/kernels/kernels.h"

/* out += x y, lane by lane */
RK_INLINE void add_product(double *out, const double *x, const double *y, int stride)
{
    for (int k = 0; k < stride; k += RK_WIDTH)
        rk_wide_put(out + k, rk_wide_at(out + k) + rk_wide_at(x + k) * rk_wide_at(y + k));
}

RK_INLINE void set_product(double *out, const double *x, const double *y, int stride)
{
    for (int k = 0; k < stride; k += RK_WIDTH)
        rk_wide_put(out + k, rk_wide_at(x + k) * rk_wide_at(y + k));
}

/* out += the sum of shares[j] vectors[j] */
RK_INLINE void add_combination(double *out, const double *vectors, const double *shares, int count,
                               int stride)
{
    rk_wide sums[RK_LONGEST_STRIDE / RK_WIDTH];
    for (int k = 0; k < stride; k += RK_WIDTH)
        sums[k / RK_WIDTH] = rk_wide_at(out + k);
    for (int j = 0; j < count; j++)
        for (int k = 0; k < stride; k += RK_WIDTH)
            sums[k / RK_WIDTH] += shares[j] * rk_wide_at(vectors + j * stride + k);
    for (int k = 0; k < stride; k += RK_WIDTH)
        rk_wide_put(out + k, sums[k / RK_WIDTH]);
}

/* vectors[j] += shares[j] x */
RK_INLINE void add_multiples(double *restrict vectors, const double *shares, int count,
                             const double *x, int stride)
{
    for (int j = 0; j < count; j++, vectors += stride)
        for (int k = 0; k < stride; k += RK_WIDTH)
            rk_wide_put(vectors + k, rk_wide_at(vectors + k) + shares[j] * rk_wide_at(x + k));
}

RK_INLINE double *nodes_of(const rk_tree_numbers *numbers, int stages, int stride)
{
    return numbers->rows + (stages + 2) * stride;
}

/* At the single vertex, Phi is 1 and A Phi is c. */
RK_INLINE void start_with_nodes(const rk_tree_numbers *numbers, const double *ones, int s,
                                int stride)
{
    memset(numbers->k_phi, 0, (size_t)stride * sizeof(double));
    add_combination(numbers->k_phi, numbers->columns, ones, s, stride);
    memcpy(numbers->k_phi, nodes_of(numbers, s, stride), (size_t)s * sizeof(double));
}

RK_INLINE void end_with_nodes(const rk_tree_numbers *adjoints, const double *ones, int s,
                              int stride)
{
    add_multiples(adjoints->rows + s * stride, adjoints->k_phi + s, 2, ones, stride);
    add_product(nodes_of(adjoints, s, stride), adjoints->k_phi, ones, stride);
}

RK_INLINE void evaluate_with(int stride, const rk_tree_state *state, int from, int end)
{
    const rk_tree_numbers x = state->values;
    if (from == 0 && end > 0)
        start_with_nodes(&x, x.phi, state->stages, stride);
    for (int t = from > 0 ? from : 1; t < end; t++) {
        const int own = t * stride, stem = state->trees[t].stem * stride;
        set_product(x.phi + own, x.phi + stem, x.k_phi + state->trees[t].branch * stride, stride);
        memset(x.k_phi + own, 0, (size_t)stride * sizeof(double));
        add_combination(x.k_phi + own, x.columns, x.phi + own, state->stages, stride);
    }
}

/* Down the tree itself, so that the work follows its order and not its number. */
RK_INLINE void pass_back_one_with(int stride, const rk_tree_state *state, int tree, int row,
                                  double adjoint)
{
    const int s = state->stages;
    const rk_tree_numbers x = state->values, bar = state->adjoints;
    double pending[RK_MAX_TREE_ORDER][RK_LONGEST_STRIDE]; /* the adjoints of Phi of some subtrees */
    int trees[RK_MAX_TREE_ORDER], count = 1;
    trees[0] = tree;
    add_multiples(bar.rows + (s + row) * stride, &adjoint, 1, x.phi + tree * stride, stride);
    memset(pending[0], 0, (size_t)stride * sizeof(double));
    add_combination(pending[0], x.rows + (s + row) * stride, &adjoint, 1, stride);
    while (count > 0) {
        if (trees[count - 1] == 0) {
            count--;
            continue;
        }
        const rk_tree *t = &state->trees[trees[count - 1]];
        double *own = pending[count - 1], of_branch[RK_LONGEST_STRIDE];
        set_product(of_branch, own, x.phi + t->stem * stride, stride);
        set_product(own, own, x.k_phi + t->branch * stride, stride);
        trees[count - 1] = t->stem;
        if (t->branch == 0) {
            add_product(nodes_of(&bar, s, stride), of_branch, x.phi, stride);
            continue;
        }
        add_multiples(bar.rows, of_branch, s, x.phi + t->branch * stride, stride);
        memset(pending[count], 0, (size_t)stride * sizeof(double));
        add_combination(pending[count], x.rows, of_branch, s, stride);
        trees[count++] = t->branch;
    }
}

RK_INLINE void pass_back_with(int stride, const rk_tree_state *state, int end)
{
    const int rows = state->stages + 2;
    const rk_tree_numbers x = state->values, bar = state->adjoints;
    for (int t = end - 1; t > 0; t--) {
        const int own = t * stride, stem = state->trees[t].stem * stride;
        const int branch = state->trees[t].branch * stride;
        add_multiples(bar.rows, bar.k_phi + own, rows, x.phi + own, stride);
        add_combination(bar.phi + own, x.rows, bar.k_phi + own, rows, stride);
        add_product(bar.phi + stem, bar.phi + own, x.k_phi + branch, stride);
        add_product(bar.k_phi + branch, bar.phi + own, x.phi + stem, stride);
    }
    end_with_nodes(&bar, x.phi, state->stages, stride);
}

RK_INLINE void find_slopes_with(int stride, const rk_tree_state *state, int end)
{
    const int s = state->stages;
    const rk_tree_numbers x = state->values, dx = state->slopes;
    start_with_nodes(&dx, x.phi, s, stride);
    for (int t = 1; t < end; t++) {
        const int own = t * stride, stem = state->trees[t].stem * stride;
        const int branch = state->trees[t].branch * stride;
        set_product(dx.phi + own, dx.phi + stem, x.k_phi + branch, stride);
        add_product(dx.phi + own, x.phi + stem, dx.k_phi + branch, stride);
        memset(dx.k_phi + own, 0, (size_t)stride * sizeof(double));
        add_combination(dx.k_phi + own, x.columns, dx.phi + own, s, stride);
        add_combination(dx.k_phi + own, dx.columns, x.phi + own, s, stride);
    }
}

RK_INLINE void pass_back_slopes_with(int stride, const rk_tree_state *state, int end)
{
    const int rows = state->stages + 2;
    const rk_tree_numbers x = state->values, dx = state->slopes;
    const rk_tree_numbers bar = state->adjoints, dbar = state->adjoint_slopes;
    for (int t = end - 1; t > 0; t--) {
        const int own = t * stride, stem = state->trees[t].stem * stride;
        const int branch = state->trees[t].branch * stride;
        add_multiples(dbar.rows, dbar.k_phi + own, rows, x.phi + own, stride);
        add_multiples(dbar.rows, bar.k_phi + own, rows, dx.phi + own, stride);
        add_combination(dbar.phi + own, x.rows, dbar.k_phi + own, rows, stride);
        add_combination(dbar.phi + own, dx.rows, bar.k_phi + own, rows, stride);
        add_product(dbar.phi + stem, dbar.phi + own, x.k_phi + branch, stride);
        add_product(dbar.phi + stem, bar.phi + own, dx.k_phi + branch, stride);
        add_product(dbar.k_phi + branch, dbar.phi + own, x.phi + stem, stride);
        add_product(dbar.k_phi + branch, bar.phi + own, dx.phi + stem, stride);
    }
    end_with_nodes(&dbar, x.phi, state->stages, stride);
}

#define WITH_STRIDE(kernel, ...)                                                                   \
    (state->stride == RK_MAX_LANES       ? kernel(RK_MAX_LANES, state, __VA_ARGS__)                \
     : state->stride == 2 * RK_MAX_LANES ? kernel(2 * RK_MAX_LANES, state, __VA_ARGS__)            \
                                         : kernel(RK_LONGEST_STRIDE, state, __VA_ARGS__))

static void evaluate(const rk_tree_state *state, int from, int end)
{
    WITH_STRIDE(evaluate_with, from, end);
}

static void pass_back_one(const rk_tree_state *state, int tree, int row, double adjoint)
{
    WITH_STRIDE(pass_back_one_with, tree, row, adjoint);
}

static void pass_back(const rk_tree_state *state, int end)
{
    WITH_STRIDE(pass_back_with, end);
}

static void find_slopes(const rk_tree_state *state, int end)
{
    WITH_STRIDE(find_slopes_with, end);
}

static void pass_back_slopes(const rk_tree_state *state, int end)
{
    WITH_STRIDE(pass_back_slopes_with, end);
}

static const rk_tree_kernels KERNELS = {evaluate, pass_back_one, pass_back, find_slopes,
                                        pass_back_slopes};
