/* The one tableau type, from the readers to the integrator. */
#ifndef RK_TABLEAU_TABLEAU_H
#define RK_TABLEAU_TABLEAU_H

#include "exact/field.h"
#include <rkfind/scheme.h>

enum { RK_MAX_STAGES = 200, RK_MAX_COLLOCATION_STAGES = 32, RK_MAX_DIGITS = 10000 };

/* Of the interval that stands in for a number which cannot be held exactly. */
enum { RK_INEXACT_DIGITS = 100 };

typedef enum {
    RK_ENTRY_EXACT,      /* `value`; integers and fractions are these */
    RK_ENTRY_DECIMAL,    /* `value`, a rational, written as a decimal: 0.5 too */
    RK_ENTRY_INTERVAL,   /* some number in [lo, hi], with lo < hi */
    RK_ENTRY_COLLOCATION /* an exact number outside the field, fixed by the node polynomial */
} rk_entry_kind;

typedef struct {
    rk_entry_kind kind;
    fmpq_poly_t value; /* in the tableau's field */
    int place;         /* of a decimal: its last written digit counts 10^place */
    int digits;        /* of a decimal: how many were written, from the first that is not zero */
    fmpq_t lo, hi;
    char *text;       /* as it stood in the file; NULL where it was left out, or was set */
    int line, column; /* 0 likewise */
} rk_entry;

struct rk_tableau {
    int stages;
    char *name;                /* never NULL */
    int order, embedded_order; /* claims; 0 where there is none */
    bool has_nodes;            /* c was given; otherwise it holds the row sums */
    bool has_embedded;         /* otherwise that row is zero */
    rk_field field;
    rk_entry *entries; /* A by rows, b, c, b_embedded: see rk_index_a and the rest */

    /* Zero, or a polynomial of degree `stages` with simple real roots. A, b and c are then exactly
     * those of collocation at its roots, so B(s) and C(s) hold. Where the roots lie in a small
     * field these entries are all RK_ENTRY_EXACT, and otherwise all RK_ENTRY_COLLOCATION. */
    fmpz_poly_t node_polynomial;
    rk_field *node_roots; /* with it: its roots, ascending */
    int *node_rank;       /* stage i has node_roots[node_rank[i]] */
};

/* Places in `entries`, and in every vector that stands for all the entries. Stages count from 0. */
static inline int rk_index_a(int stages, int i, int j)
{
    return i * stages + j;
}

static inline int rk_index_b(int stages, int j)
{
    return stages * stages + j;
}

static inline int rk_index_c(int stages, int i)
{
    return stages * (stages + 1) + i;
}

static inline int rk_index_embedded(int stages, int j)
{
    return stages * (stages + 2) + j;
}

static inline bool rk_index_is_node(int stages, int index)
{
    return index / stages == stages + 1;
}

/* Counts the embedded row, whether or not there is one. */
static inline int rk_entry_count(int stages)
{
    return stages * (stages + 3);
}

/* "a[6][3]", "b[2]", "c[4]" or "b_embedded[3]", counted from 1. */
typedef struct {
    char text[40];
} rk_entry_label;
rk_entry_label rk_entry_name(int stages, int index);

/* Exact zeros over Q, with no name, claims, nodes or embedded row. */
rk_tableau *rk_tableau_new(int stages);
/* Collocation at the roots, ascending. NULL unless they are all real and simple, and number from 1
 * to RK_MAX_COLLOCATION_STAGES. */
rk_tableau *rk_tableau_new_collocation(const fmpz_poly_t node_polynomial);
/* The same from the result of rk_real_roots, which it takes over. The degree is in range. */
rk_tableau *rk_tableau_collocate(const fmpz_poly_t polynomial, rk_field *roots, int stages);

static inline bool rk_tableau_is_collocation(const rk_tableau *tableau)
{
    return !fmpz_poly_is_zero(tableau->node_polynomial);
}

static inline bool rk_entry_has_value(const rk_entry *entry)
{
    return entry->kind == RK_ENTRY_EXACT || entry->kind == RK_ENTRY_DECIMAL;
}

static inline bool rk_entry_is_rational(const rk_entry *entry)
{
    return rk_entry_has_value(entry) && rk_element_is_rational(entry->value);
}

/* Whether every entry has a `value`: it is exact or a decimal. */
bool rk_tableau_has_values(const rk_tableau *tableau);
/* Whether some entry is of that kind. */
bool rk_tableau_has_kind(const rk_tableau *tableau, rk_entry_kind kind);
/* Whether the entry is exactly zero, however written. An RK_ENTRY_COLLOCATION never counts. */
bool rk_entry_is_zero(const rk_entry *entry);
/* Sets the two ends, and returns true, where the entry is rational or an interval. */
bool rk_entry_range(fmpq *ends, const rk_entry *entry);

/* Setters. Setting a node sets has_nodes, and an embedded weight has_embedded. Setting A, b or c
 * of a collocation scheme drops the polynomial, and turns each RK_ENTRY_COLLOCATION into an
 * interval of 100 digits. Nodes are not kept up to date: end with rk_tableau_sum_rows. */
void rk_tableau_set_name(rk_tableau *tableau, const char *name);
/* Before any irrational entry is set. */
void rk_tableau_set_field(rk_tableau *tableau, const rk_field *field);
void rk_tableau_set_exact(rk_tableau *tableau, int index, const fmpq_poly_t value);
void rk_tableau_set_rational(rk_tableau *tableau, int index, const fmpq_t value);
void rk_tableau_set_decimal(rk_tableau *tableau, int index, const fmpq_t value, int place);
/* lo <= hi. Equal ends give an exact entry. */
void rk_tableau_set_interval(rk_tableau *tableau, int index, const fmpq_t lo, const fmpq_t hi);
/* A bounded enclosure, rounded outward to `digits` significant digits, so that it prints well. */
void rk_tableau_set_enclosure(rk_tableau *tableau, int index, mpfi_srcptr value, int digits);
/* Sets c to the row sums of A, each as exact as its row, and clears has_nodes. */
void rk_tableau_sum_rows(rk_tableau *tableau);
/* Renumbers the stages: the new stage i is the old stage from[i]. */
void rk_tableau_permute(rk_tableau *tableau, const int *from);

/* These enclose all rk_entry_count(stages) entries, a decimal as its exact value. Exact entries
 * come out to nearly the precision of `entries`, and exact zeros as [0, 0]; of the
 * RK_ENTRY_COLLOCATION entries, so does the row of A at a node 0. */
void rk_tableau_enclose(mpfi_ptr entries, const rk_tableau *tableau);
void rk_tableau_enclose_doubles(rk_interval *entries, const rk_tableau *tableau);
/* Encloses A, b and c of a collocation scheme. */
void rk_collocation_enclose(mpfi_ptr entries, const rk_tableau *tableau);

/* Whether A, b, c and the embedded row are the same numbers and intervals, stage by stage. Exact,
 * across fields; an RK_ENTRY_COLLOCATION equals only its like, from the same nodes. */
bool rk_tableau_equal(const rk_tableau *a, const rk_tableau *b);

#endif
