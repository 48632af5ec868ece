/* What the analysis is told of a tableau, and what it answers. The nodes are always taken as the
 * row sums of A; the tableau's own c is only compared with them. */
#ifndef RK_ANALYSIS_ANSWERS_H
#define RK_ANALYSIS_ANSWERS_H

#include "tableau/tableau.h"
#include <rkfind/verify.h>

typedef enum { RK_ROW_B, RK_ROW_EMBEDDED } rk_row;

/* What the caller has proved of one scheme inside the tableau's intervals. Answers are then about
 * that scheme. NULL, where a function takes these facts, says that nothing is known, not even that
 * a scheme is there. Start from {0}: fields may be added. */
typedef struct {
    int order, embedded_order, stage_order; /* at least */
    bool singly_diagonal;                   /* from the second row, where the first is zero */
    bool stiffly_accurate;
    bool vanishes_at_infinity;                /* R(inf) = 0 */
    bool bounded;                             /* R(inf) is finite */
    bool embedded_vanishes, embedded_bounded; /* the same, of the second row */
    bool symplectic;                          /* M = 0 */
    bool symmetric;
    int kernel; /* M c^k = 0 for 0 <= k < kernel */
} rk_known;

typedef struct {
    int order;  /* as a user would say it: met exactly, or as well as the rounding allows */
    bool exact; /* met exactly: as written, or by the known scheme */
    bool sharp; /* the next order is proved to fail; otherwise `order` is a lower bound */
    double worst_residual; /* bounds |gamma phi - 1| up to `order`; 0 only where it is exact */
    long double worst;     /* about the largest, which may be too small for a double */
    long double miss;      /* about how far the next order fails throughout a box, or 0 */
} rk_order;

typedef struct {
    rk_interval residual;                    /* the 2-norm of phi - 1/gamma */
    rk_interval error;                       /* of (phi - 1/gamma) / sigma */
    rk_interval difference;                  /* of (phi - phi of b) / sigma */
    rk_interval least_ratio, greatest_ratio; /* of gamma phi */
} rk_norms;

/* On an exact table each of these is exact. Entries that are rounded, or intervals, count as equal
 * where they may be; but a zero is an exact zero, and `reducible` is always proved. */
typedef struct {
    bool is_explicit;
    bool dirk; /* nothing above the diagonal, so explicit schemes too */
    bool explicit_first_line;
    bool singly_diagonal; /* one non-zero diagonal; from the second row, where the first is zero */
    bool stiffly_accurate;
    bool fsal; /* stiffly accurate, with an explicit first line */
    bool reducible;
    int dead_stage;          /* one that neither row of weights depends on, or -1 */
    int identical_stages[2]; /* two that are equal on every problem, or -1 */
    int stage_order;
} rk_structure;

enum { RK_PROPERTY_COUNT = RK_PROPERTY_SYMMETRIC + 1 };

typedef enum {
    RK_WITNESS_NONE,
    RK_WITNESS_POINT,      /* Re z <= 0, and `value` > 1 encloses |R(z)| */
    RK_WITNESS_INFINITY,   /* `value` encloses R(inf), or is the whole line where R is unbounded */
    RK_WITNESS_WEIGHT,     /* `value` encloses b[row], which is negative */
    RK_WITNESS_EIGENVALUE, /* `value` encloses the lowest eigenvalue of M */
    RK_WITNESS_ENTRY       /* `value` encloses M[row][column] */
} rk_witness_kind;

typedef struct {
    rk_answer answer;
    rk_witness_kind witness;
    double z_real, z_imaginary;
    int row, column; /* from 0 */
    rk_interval value;
    char reason[320]; /* one line for a person, with the witness; may be empty */
} rk_verdict;

#endif
