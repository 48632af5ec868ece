/* What a user asks for. */
#ifndef RK_DISCOVER_SPEC_H
#define RK_DISCOVER_SPEC_H

#include <flint/fmpq.h>
#include <rkfind/find.h>
#include <stdint.h>

enum { RK_SPEC_MAX_STAGES = 20, RK_SPEC_MAX_ORDER = 12 };

/* An expression as the user wrote it, and where; the line is 0 outside a spec file. */
typedef struct {
    char *text;
    int line, column;
} rk_spec_text;

struct rk_spec {
    int stages, order; /* 0 until set */
    bool is_explicit, dirk, explicit_first_line, singly_diagonal, stiffly_accurate;
    bool fsal; /* an explicit first line, and stiffly accurate */
    bool a_stable, l_stable, algebraically_stable, symplectic, symmetric;
    int stage_order, embedded_order; /* 0 where not asked for */

    fmpq_t bound, lowest_node, highest_node;
    bool increasing_nodes;

    rk_spec_text *constraints; /* --fix and --require alike */
    int constraint_count, constraint_capacity;
    rk_spec_text cost; /* "residual", "error", an expression, or NULL for no optimisation */
    double gap;
    bool first;

    int digits;
    int threads;       /* 0 for every core */
    double time_limit; /* 0 for none */
    uint64_t seed;
    bool statistics;
};

#endif
