/* What a user asks for. */
#ifndef RK_SPEC_SPEC_H
#define RK_SPEC_SPEC_H

#include "expr/source.h"
#include "support/flint.h"
#include "support/text.h"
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
    bool maximize; /* the cost, and not minimise it */
    bool first, best;
    rk_tableau *from;                           /* a scheme to improve on, or NULL */
    bool has_bound, has_nodes, has_requirement; /* these keys were given */

    int digits;
    int threads;       /* 0 for every core */
    double time_limit; /* 0 for none */
    uint64_t seed;
    bool statistics;

    rk_checkpoint_writer write_checkpoint; /* NULL for none */
    void *checkpoint_context;
    double checkpoint_interval;
    char *resume;       /* the text of a checkpoint, or NULL */
    rk_cluster cluster; /* of size 0 for none */
};

/* A copy to change, and to release with rk_spec_free. */
rk_spec *rk_spec_copy(const rk_spec *spec);

/* rk_spec_set, for a value that stands at a place in a file. The key is in lower case. */
rk_status rk_spec_set_at(rk_spec *spec, const char *key, rk_cursor value, rk_error *error);
/* The key nearest in spelling, or NULL where none is near. */
const char *rk_spec_nearest_key(const char *key);
/* Refuses what no single key shows: missing sizes, sizes too large together, clashing requests. */
rk_status rk_spec_check(const rk_spec *spec, rk_error *error);

/* Appends, as lines of a spec file, all that decides which schemes are sought. */
void rk_spec_write(rk_text *text, const rk_spec *spec);
/* Append phrases for a person: "3 stages, order 4, explicit", and "every a[i][j] ... in [-4, 4]".
 */
void rk_spec_describe(rk_text *text, const rk_spec *spec);
void rk_spec_describe_box(rk_text *text, const rk_spec *spec);

static inline bool rk_has_explicit_first_line(const rk_spec *spec)
{
    return spec->explicit_first_line || spec->fsal || spec->is_explicit;
}

static inline bool rk_is_stiffly_accurate(const rk_spec *spec)
{
    return spec->stiffly_accurate || spec->fsal;
}

static inline bool rk_is_triangular(const rk_spec *spec)
{
    return spec->is_explicit || spec->dirk;
}

static inline bool rk_needs_a_stability(const rk_spec *spec)
{
    return spec->a_stable || spec->l_stable;
}

#endif
