/* A scheme as a reader finds it: parsed cells, not yet laid out or evaluated. */
#ifndef RK_FORMATS_READ_DRAFT_H
#define RK_FORMATS_READ_DRAFT_H

#include "expr/expr.h"
#include "support/error.h"
#include "tableau/tableau.h"

enum { RK_MAX_SCHEMES = 10000, RK_MAX_CLAIMED_ORDER = 2 * RK_MAX_STAGES };

typedef struct {
    char *text; /* NULL for an empty cell, which is zero */
    int root;
    int line, column;
} rk_cell;

typedef struct {
    rk_cell *cells; /* up to the last that is not empty */
    int count, capacity;
    bool barred;     /* the first cell is the node, or is empty before weights */
    bool after_rule; /* a horizontal rule stands above it */
    bool crowded;    /* single spaces stand both between its entries and around a minus sign */
    int line;
} rk_draft_row;

/* Start from {0}. */
typedef struct {
    rk_expr graph;
    char *name;
    int order, embedded_order, claimed_stages;
    int line; /* where the scheme starts */
    rk_cell collocation;
    rk_draft_row embedded; /* given apart from the table */
    rk_draft_row *rows;
    int row_count, row_capacity;
    bool rule_pending;
} rk_draft;

/* Which rows and cells are what. */
typedef struct {
    int stages;
    int weight_rows;
    int first_stage;   /* 1 where the first row of A, being all zeros, was left out */
    bool nodes;        /* the rows of A start with their node */
    bool weights_lead; /* the rows of weights start with a cell that is not a weight */
} rk_layout;

struct rk_tableau_list {
    rk_tableau **items;
    int count, capacity;
};

/* Leaves it ready for the next scheme. */
void rk_draft_clear(rk_draft *draft);
/* NULL past the limit on stages. The pointer holds until the next row. */
rk_draft_row *rk_draft_add_row(rk_draft *draft, int line, rk_error *error);
/* Parses an entry from the cursor into the row. `flags` add to RK_PARSE_ARITHMETIC. */
rk_status rk_draft_add_entry(rk_draft *draft, rk_draft_row *row, rk_cursor *cursor, unsigned flags,
                             rk_error *error);
/* The same for a text that is not the file's own: all its places become those of `place`. */
rk_status rk_draft_add_translated(rk_draft *draft, rk_draft_row *row, const char *text,
                                  rk_cursor place, rk_error *error);
void rk_row_add_empty(rk_draft_row *row);
/* Drops the empty cells at the end. */
void rk_row_trim(rk_draft_row *row);

/* The lines that are not rows: "name: ...", "order: 4", "let t = ..." and the like. */
typedef enum { RK_LINE_OTHER, RK_LINE_NAME, RK_LINE_HEADER } rk_line_kind;
rk_line_kind rk_header_kind(rk_cursor line);
/* Reads a line of either kind. Another line fails only where it looks like a mistyped header. */
rk_status rk_header_read(rk_draft *draft, rk_cursor line, unsigned flags, rk_error *error);
rk_status rk_header_read_order(int *order, rk_cursor value, rk_error *error);
rk_status rk_draft_define(rk_draft *draft, const char *name, rk_cursor value, unsigned flags,
                          rk_error *error);
rk_status rk_draft_set_collocation(rk_draft *draft, rk_cursor value, rk_error *error);

/* Finds the layout from bars, rules, the lengths of the rows and, at need, their values. */
rk_status rk_layout_find(rk_layout *layout, rk_draft *draft, rk_error *error);
/* The cell of an entry, or NULL where it is empty. */
const rk_cell *rk_layout_cell(const rk_layout *layout, const rk_draft *draft, int index);

/* Evaluates the draft, and appends the tableau. A NULL layout is found first. */
rk_status rk_draft_finish(rk_tableau_list *list, rk_draft *draft, const rk_layout *layout,
                          rk_error *error);
/* Sets one entry from its cell, whose exact evaluation returned `status`. */
rk_status rk_entry_from_cell(rk_tableau *tableau, int index, const rk_cell *cell, rk_status status,
                             const rk_exact *exact, const rk_expr *graph, rk_error *error);

/* The formats. Each reader appends every scheme of the source, and may alter its lines. */
bool rk_source_is_json(const rk_source *source);
bool rk_source_is_latex(const rk_source *source);
rk_status rk_read_json(rk_tableau_list *list, const rk_source *source, rk_error *error);
rk_status rk_read_latex(rk_tableau_list *list, const rk_source *source, rk_error *error);
rk_status rk_read_text(rk_tableau_list *list, rk_source *source, rk_error *error);

#endif
