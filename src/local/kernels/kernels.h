/* Elementary weights and their derivatives on the graph of trees, with the stages in vector lanes.
 *
 * K is A with the two rows of weights below it. So the lanes `stages` and `stages + 1` of K Phi(t)
 * are the tree's weights, and nothing is added across lanes. */
#ifndef RK_LOCAL_KERNELS_KERNELS_H
#define RK_LOCAL_KERNELS_KERNELS_H

#include "linalg/kernels/kernels.h"
#include "trees/forest.h"

enum { RK_LONGEST_STRIDE = 3 * RK_MAX_LANES };

/* Numbers for each entry and each tree: their values, or their slopes in some direction. Each
 * vector has `stride` lanes, of which the spare ones are zero in the entries. */
typedef struct {
    double *rows;    /* of K, and then c */
    double *columns; /* of K; not used in adjoints */
    double *phi, *k_phi;
} rk_tree_numbers;

typedef struct {
    int stages, stride;
    const rk_tree *trees;
    rk_tree_numbers values, slopes, adjoints, adjoint_slopes;
} rk_tree_state;

/* Adjoints are added to. Those of the trees below `end` start as zero, but for the seeds. */
typedef struct {
    /* The values of the trees from .. end - 1, given the earlier ones. */
    void (*evaluate)(const rk_tree_state *state, int from, int end);
    /* Passes the adjoint of one weight to the entries. */
    void (*pass_back_one)(const rk_tree_state *state, int tree, int row, double adjoint);
    void (*pass_back)(const rk_tree_state *state, int end);
    /* The derivatives of `evaluate` and of `pass_back`, in the direction of the entries' slopes. */
    void (*find_slopes)(const rk_tree_state *state, int end);
    void (*pass_back_slopes)(const rk_tree_state *state, int end);
} rk_tree_kernels;

const rk_tree_kernels *rk_tree_kernels_for(rk_isa isa);
const rk_tree_kernels *rk_tree_kernels_avx2(void);
const rk_tree_kernels *rk_tree_kernels_avx512(void);

#endif
