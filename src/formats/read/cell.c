/* What kind of entry a cell is: exact, a decimal, or an interval. */
#include "formats/read/draft.h"
#include "support/memory.h"

/* Inside a formula, 0.25 and 3.0 are meant exactly, and 0.43586652 is not. */
enum { FEWEST_ROUNDED_DIGITS = 5 };

/* Passes names and minus signs. */
static const rk_expr_node *unwrap(bool *negated, const rk_expr *graph, int root)
{
    const rk_expr_node *node = graph->nodes + root;
    for (; node->kind == RK_EXPR_NAME || node->kind == RK_EXPR_NEG;
         node = graph->nodes + node->left)
        *negated ^= node->kind == RK_EXPR_NEG;
    return node;
}

/* The place of the last digit of 0.15 or 1.5*10^-1. */
static bool literal_place(int *place, const rk_expr *graph, int root)
{
    bool negated = false, inverse = false;
    const rk_expr_node *node = unwrap(&negated, graph, root);
    *place = node->place;
    if (node->kind != RK_EXPR_MUL)
        return node->decimal;
    const rk_expr_node *mantissa = unwrap(&negated, graph, node->left);
    const rk_expr_node *power = graph->nodes + node->right;
    if (!mantissa->decimal || power->kind != RK_EXPR_POW ||
        fmpq_cmp_ui(graph->nodes[power->left].number, 10) != 0)
        return false;
    const rk_expr_node *exponent = unwrap(&inverse, graph, power->right);
    if (exponent->kind != RK_EXPR_NUMBER || !fmpz_is_one(fmpq_denref(exponent->number)))
        return false;
    *place = mantissa->place + (inverse ? -1 : 1) * (int)fmpz_get_si(fmpq_numref(exponent->number));
    return true;
}

/* A value, and roughly how far one unit in the last digit of each rounded decimal moves it. */
typedef struct {
    double value, doubt;
} estimate;

static estimate estimate_operation(rk_expr_kind kind, estimate x, estimate y)
{
    switch (kind) {
    case RK_EXPR_NEG:
        return (estimate){-x.value, x.doubt};
    case RK_EXPR_ADD:
        return (estimate){x.value + y.value, x.doubt + y.doubt};
    case RK_EXPR_SUB:
        return (estimate){x.value - y.value, x.doubt + y.doubt};
    case RK_EXPR_MUL:
        return (estimate){x.value * y.value, x.doubt * fabs(y.value) + y.doubt * fabs(x.value)};
    case RK_EXPR_DIV:
        return (estimate){x.value / y.value,
                          (x.doubt + y.doubt * fabs(x.value / y.value)) / fabs(y.value)};
    case RK_EXPR_POW:
        return (estimate){pow(x.value, y.value),
                          x.doubt * fabs(y.value * pow(x.value, y.value - 1))};
    default:
        return x;
    }
}

static estimate estimate_node(const rk_expr *graph, int index)
{
    const estimate none = {0, 0};
    if (index < 0)
        return none;
    const rk_expr_node *node = graph->nodes + index;
    if (node->kind == RK_EXPR_NUMBER) {
        const bool rounded = node->decimal && node->digits >= FEWEST_ROUNDED_DIGITS &&
                             !fmpz_is_one(fmpq_denref(node->number));
        return (estimate){fmpq_get_d(node->number), rounded ? pow(10, node->place) : 0};
    }
    /* An interval with equal ends, and the ends of a root's interval, are exact. */
    if (node->kind == RK_EXPR_ROOT || node->kind == RK_EXPR_INTERVAL)
        return (estimate){1, 0};
    return estimate_operation(node->kind, estimate_node(graph, node->left),
                              estimate_node(graph, node->right));
}

static bool formula_place(int *place, const rk_expr *graph, int root)
{
    const double doubt = estimate_node(graph, root).doubt;
    if (!(doubt > 0 && doubt < 1))
        return false;
    *place = (int)ceil(log10(doubt) - 1e-9);
    return true;
}

static void set_value(rk_tableau *tableau, int index, const fmpq_poly_t value, const rk_expr *graph,
                      int root)
{
    int place = 0;
    if (!rk_element_is_rational(value) ||
        !(literal_place(&place, graph, root) || formula_place(&place, graph, root))) {
        rk_tableau_set_exact(tableau, index, value);
        return;
    }
    RK_FMPQ(rational);
    fmpq_poly_get_coeff_fmpq(rational, value, 0);
    rk_tableau_set_decimal(tableau, index, rational, place);
}

/* An interval with rational ends is kept as written. */
static bool set_range(rk_tableau *tableau, int index, const rk_expr *graph, int root)
{
    bool negated = false;
    const rk_expr_node *node = unwrap(&negated, graph, root);
    RK_FMPQ_VECTOR(ends, 2);
    const bool rational = node->kind == RK_EXPR_INTERVAL &&
                          rk_expr_rational(ends + negated, graph, node->left, NULL) == RK_OK &&
                          rk_expr_rational(ends + !negated, graph, node->right, NULL) == RK_OK;
    for (int side = 0; negated && side < 2; side++)
        fmpq_neg(ends + side, ends + side);
    if (rational)
        rk_tableau_set_interval(tableau, index, ends, ends + 1);
    return rational;
}

static rk_status set_enclosure(rk_tableau *tableau, int index, const rk_expr *graph, int root,
                               rk_error *error)
{
    RK_MPFI(enclosure, rk_bits_for_digits(RK_INEXACT_DIGITS));
    const rk_status status = rk_expr_enclose(enclosure, graph, root, error);
    if (status == RK_OK)
        rk_tableau_set_enclosure(tableau, index, enclosure, RK_INEXACT_DIGITS);
    return status;
}

rk_status rk_entry_from_cell(rk_tableau *tableau, int index, const rk_cell *cell, rk_status status,
                             const rk_exact *exact, const rk_expr *graph, rk_error *error)
{
    if (status == RK_OK)
        set_value(tableau, index, rk_exact_value(exact, cell->root), graph, cell->root);
    else if (!set_range(tableau, index, graph, cell->root) &&
             set_enclosure(tableau, index, graph, cell->root, error) != RK_OK)
        return RK_BAD_INPUT;
    rk_entry *entry = tableau->entries + index;
    entry->text = rk_clone_string(cell->text);
    entry->line = cell->line;
    entry->column = cell->column;
    return RK_OK;
}
