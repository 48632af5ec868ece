/* The entries of a tableau as scalars, in the tableau's own layout. */
#ifndef RK_ANALYSIS_METHOD_H
#define RK_ANALYSIS_METHOD_H

#include "analysis/answers.h"
#include "analysis/numbers/scalar.h"

typedef struct {
    rk_pool *pool;
    int stages;
    bool has_nodes, has_embedded;
    rk_scalar *entries;
} rk_method;

/* Enough bits to tell the entries from their nearest misprints. */
mpfr_prec_t rk_method_precision(const rk_tableau *tableau);
/* As written: a decimal is its exact value. */
rk_method rk_method_read(rk_pool *pool, const rk_tableau *tableau);
rk_method rk_method_copy(const rk_method *method);

static inline rk_scalar *rk_method_a(const rk_method *method, int i, int j)
{
    return method->entries + rk_index_a(method->stages, i, j);
}

static inline int rk_index_weights(int stages, rk_row row)
{
    return row == RK_ROW_B ? rk_index_b(stages, 0) : rk_index_embedded(stages, 0);
}

static inline rk_scalar *rk_method_weights(const rk_method *method, rk_row row)
{
    return method->entries + rk_index_weights(method->stages, row);
}

static inline int rk_method_rows(const rk_method *method)
{
    return method->has_embedded ? 2 : 1;
}

/* Of A and the weights; the written nodes enter no condition. */
bool rk_method_is_exact(const rk_method *method);
/* Whether a[i][j] is an exact zero wherever j >= i + offset. */
bool rk_method_is_triangular(const rk_method *method, int offset);
/* Whether the last row of A may equal b. */
bool rk_method_ends_with_b(const rk_method *method);
/* The row sums of A, new. */
rk_scalar *rk_method_nodes(const rk_method *method);

/* A line of the table with a known sum: row i of A for i < stages, then the rows of weights. */
typedef struct {
    int first; /* the index of its first entry */
    int node;  /* the index of its sum; -1 for weights, which sum to 1 */
} rk_line;

rk_line rk_method_line(const rk_method *method, int number);
/* The lines whose sums are proved wrong, of stages + 2 at most. `lines` may be NULL. */
int rk_method_faulty_lines(rk_line *lines, const rk_method *method);

#endif
