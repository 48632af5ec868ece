/* A pair on standard input: its stages and two orders, then A, b, the second row and c. */
#ifndef RK_BENCH_PAIRS_PAIR_H
#define RK_BENCH_PAIRS_PAIR_H

#include <stdbool.h>
#include <stdio.h>

enum { MOST_STAGES = 20 };

typedef struct {
    int stages, order, embedded_order;
    long double a[MOST_STAGES][MOST_STAGES], b[MOST_STAGES], second[MOST_STAGES], c[MOST_STAGES];
} pair;

static inline bool read_row(long double *row, int count)
{
    for (int k = 0; k < count; k++)
        if (scanf("%Lf", row + k) != 1)
            return false;
    return true;
}

static inline bool read_pair(pair *read)
{
    bool whole = scanf("%d %d %d", &read->stages, &read->order, &read->embedded_order) == 3 &&
                 read->stages > 0 && read->stages <= MOST_STAGES;
    for (int i = 0; whole && i < read->stages; i++)
        whole = read_row(read->a[i], read->stages);
    return whole && read_row(read->b, read->stages) && read_row(read->second, read->stages) &&
           read_row(read->c, read->stages);
}

#endif
