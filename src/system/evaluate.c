#include "system/evaluate.h"

#include "support/memory.h"

enum { NODES_BETWEEN_LOOKS = 256 };

void rk_graph_copy(rk_node *nodes, int count, rk_system *target, const rk_system *source,
                   const rk_node *images)
{
    bool *needed = RK_NEW(bool, source->term_count);
    rk_node *copies = RK_NEW(rk_node, source->term_count);
    for (int k = 0; k < count; k++)
        needed[nodes[k]] = true;
    for (rk_node n = source->term_count - 1; n >= 0; n--)
        if (needed[n] && !rk_term_is_leaf(&source->terms[n]))
            needed[source->terms[n].left] = needed[source->terms[n].right] = true;
    for (rk_node n = 0; n < source->term_count; n++) {
        const rk_term term = source->terms[n];
        if (!needed[n])
            continue;
        if (term.kind == RK_TERM_CONSTANT)
            copies[n] = rk_system_constant(target, &source->constants[term.left]);
        else if (term.kind == RK_TERM_VARIABLE)
            copies[n] = images[term.left];
        else if (term.kind == RK_TERM_ADD)
            copies[n] = rk_system_add(target, copies[term.left], copies[term.right]);
        else if (term.kind == RK_TERM_SUB)
            copies[n] = rk_system_sub(target, copies[term.left], copies[term.right]);
        else
            copies[n] = rk_system_mul(target, copies[term.left], copies[term.right]);
    }
    for (int k = 0; k < count; k++)
        nodes[k] = copies[nodes[k]];
    free(needed);
    free(copies);
}

rk_node *rk_graph_copy_variables(rk_system *target, const rk_system *source)
{
    rk_node *images = RK_NEW(rk_node, source->variable_count);
    for (int v = 0; v < source->variable_count; v++)
        images[v] = rk_system_variable(target, "", NULL, NULL);
    return images;
}

rk_node *rk_graph_constraint_nodes(const rk_system *system)
{
    rk_node *nodes = RK_NEW(rk_node, system->constraint_count);
    for (int k = 0; k < system->constraint_count; k++)
        nodes[k] = system->constraints[k].node;
    return nodes;
}

void rk_graph_enclose(mpfi_ptr nodes, const rk_system *system, mpfi_srcptr box)
{
    for (rk_node n = 0; n < system->term_count; n++) {
        const rk_term term = system->terms[n];
        switch (term.kind) {
        case RK_TERM_CONSTANT:
            rk_mpfi_set_fmpq(nodes + n, &system->constants[term.left]);
            break;
        case RK_TERM_VARIABLE:
            mpfi_set(nodes + n, box + term.left);
            break;
        case RK_TERM_ADD:
            mpfi_add(nodes + n, nodes + term.left, nodes + term.right);
            break;
        case RK_TERM_SUB:
            mpfi_sub(nodes + n, nodes + term.left, nodes + term.right);
            break;
        case RK_TERM_MUL:
            mpfi_mul(nodes + n, nodes + term.left, nodes + term.right);
            break;
        case RK_TERM_SQR:
            mpfi_sqr(nodes + n, nodes + term.left);
            break;
        }
    }
}

void rk_graph_enclose_some(mpfi_ptr results, const rk_system *system, const rk_node *nodes,
                           int count, mpfi_srcptr box)
{
    if (count == 0)
        return;
    rk_system part;
    rk_system_init(&part);
    rk_node *images = rk_graph_copy_variables(&part, system);
    rk_node *copies = RK_CLONE(rk_node, nodes, count);
    rk_graph_copy(copies, count, &part, system, images);
    mpfi_ptr values = rk_mpfi_vector_new(part.term_count, mpfi_get_prec(results));
    rk_graph_enclose(values, &part, box);
    for (int k = 0; k < count; k++)
        mpfi_set(results + k, values + copies[k]);
    rk_mpfi_vector_free(values, part.term_count);
    free(copies);
    free(images);
    rk_system_clear(&part);
}

/* Reverse-mode differentiation. A node has a share only while it is marked. */
typedef struct {
    const rk_system *system;
    mpfi_ptr values, shares;
    bool *marked;
    mpfi_t product;
} sweep;

static void pass_share(sweep *state, rk_node node, mpfi_srcptr share)
{
    if (state->marked[node])
        mpfi_add(state->shares + node, state->shares + node, share);
    else
        mpfi_set(state->shares + node, share);
    state->marked[node] = true;
}

static void pass_product(sweep *state, rk_node node, mpfi_srcptr share, rk_node factor)
{
    if (state->system->terms[node].kind == RK_TERM_CONSTANT)
        return;
    mpfi_mul(state->product, share, state->values + factor);
    pass_share(state, node, state->product);
}

static void enclose_gradient(mpfi_ptr gradient, sweep *state, rk_node root)
{
    for (int v = 0; v < state->system->variable_count; v++)
        mpfi_set_si(gradient + v, 0);
    mpfi_set_si(state->product, 1);
    pass_share(state, root, state->product);
    for (rk_node n = root; n >= 0; n--) {
        if (!state->marked[n])
            continue;
        state->marked[n] = false;
        const rk_term term = state->system->terms[n];
        mpfi_ptr share = state->shares + n;
        if (term.kind == RK_TERM_VARIABLE) {
            mpfi_set(gradient + term.left, share);
        } else if (term.kind == RK_TERM_ADD || term.kind == RK_TERM_SUB) {
            pass_share(state, term.left, share);
            if (term.kind == RK_TERM_SUB)
                mpfi_neg(share, share);
            pass_share(state, term.right, share);
        } else if (term.kind != RK_TERM_CONSTANT) {
            pass_product(state, term.left, share, term.right);
            pass_product(state, term.right, share, term.left);
        }
    }
}

bool rk_graph_enclose_jacobian(mpfi_ptr jacobian, const rk_system *system, const rk_node *nodes,
                               int count, mpfi_srcptr box, rk_watch *watch)
{
    if (count == 0 || system->variable_count == 0)
        return true;
    const mpfr_prec_t precision = mpfi_get_prec(jacobian);
    sweep state = {.system = system,
                   .values = rk_mpfi_vector_new(system->term_count, precision),
                   .shares = rk_mpfi_vector_new(system->term_count, precision),
                   .marked = RK_NEW(bool, system->term_count)};
    mpfi_init2(state.product, precision);
    rk_graph_enclose(state.values, system, box);
    int row = 0;
    for (; row < count && !rk_watch_expired(watch); row++)
        enclose_gradient(jacobian + row * system->variable_count, &state, nodes[row]);
    mpfi_clear(state.product);
    rk_mpfi_vector_free(state.values, system->term_count);
    rk_mpfi_vector_free(state.shares, system->term_count);
    free(state.marked);
    return row == count;
}

int rk_enclosure_sign(mpfi_srcptr value)
{
    if (mpfi_nan_p(value))
        return RK_SIGN_UNKNOWN;
    const int lo = mpfr_sgn(&value->left), hi = mpfr_sgn(&value->right);
    if (lo > 0 || hi < 0)
        return lo > 0 ? 1 : -1;
    return lo == 0 && hi == 0 ? 0 : RK_SIGN_UNKNOWN;
}

static void exact_term(fmpq_poly_struct *values, const rk_system *system, rk_node n,
                       const fmpq_poly_struct *point, const rk_field *field)
{
    const rk_term term = system->terms[n];
    if (term.kind == RK_TERM_CONSTANT)
        fmpq_poly_set_fmpq(values + n, &system->constants[term.left]);
    else if (term.kind == RK_TERM_VARIABLE)
        fmpq_poly_set(values + n, point + term.left);
    else if (term.kind == RK_TERM_ADD)
        fmpq_poly_add(values + n, values + term.left, values + term.right);
    else if (term.kind == RK_TERM_SUB)
        fmpq_poly_sub(values + n, values + term.left, values + term.right);
    else
        rk_field_mul(values + n, values + term.left, values + term.right, field);
}

/* Exact values can be long, so each is dropped after its last use. */
static void release(fmpq_poly_struct *values, int *uses, rk_node node)
{
    if (--uses[node] == 0) {
        fmpq_poly_clear(values + node);
        fmpq_poly_init(values + node);
    }
}

static int *count_uses(const rk_system *system, const rk_constraint *constraints, int count)
{
    int *uses = RK_NEW(int, system->term_count);
    for (int k = 0; k < count; k++)
        uses[constraints[k].node]++;
    for (rk_node n = system->term_count - 1; n >= 0; n--)
        if (uses[n] > 0 && !rk_term_is_leaf(&system->terms[n])) {
            uses[system->terms[n].left]++;
            uses[system->terms[n].right]++;
        }
    return uses;
}

bool rk_graph_exact_signs(int *signs, const rk_system *system, const rk_constraint *constraints,
                          int count, const fmpq_poly_struct *point, const rk_field *field,
                          rk_watch *watch)
{
    fmpq_poly_struct *values = rk_poly_vector_new(system->term_count);
    int *uses = count_uses(system, constraints, count);
    bool holds = true;
    rk_node next = 0;
    for (int k = 0; holds && k < count; k++) {
        const rk_constraint constraint = constraints[k];
        for (; holds && next <= constraint.node; next++) {
            holds = next % NODES_BETWEEN_LOOKS != 0 || !rk_watch_expired(watch);
            if (uses[next] == 0)
                continue;
            exact_term(values, system, next, point, field);
            if (!rk_term_is_leaf(&system->terms[next])) {
                release(values, uses, system->terms[next].left);
                release(values, uses, system->terms[next].right);
            }
        }
        const bool zero = fmpq_poly_is_zero(values + constraint.node);
        holds = holds && (zero || constraint.requirement != RK_IS_ZERO);
        signs[k] = !holds ? RK_SIGN_UNKNOWN
                   : zero ? 0
                          : rk_field_sign(values + constraint.node, field);
    }
    free(uses);
    rk_poly_vector_free(values, system->term_count);
    return holds;
}

mpfr_ptr rk_mpfr_block_new(int count, mpfr_prec_t precision)
{
    const size_t size = mpfr_custom_get_size(precision);
    mpfr_ptr block = rk_alloc((size_t)count, sizeof *block + size);
    char *digits = (char *)(block + count);
    for (int i = 0; i < count; i++)
        (mpfr_custom_init_set)(block + i, MPFR_ZERO_KIND, 0, precision, digits + (size_t)i * size);
    return block;
}

void rk_graph_approximate(mpfr_ptr nodes, const rk_system *system, mpfr_srcptr point)
{
    for (rk_node n = 0; n < system->term_count; n++) {
        const rk_term term = system->terms[n];
        if (term.kind == RK_TERM_CONSTANT)
            fmpq_get_mpfr(nodes + n, &system->constants[term.left], MPFR_RNDN);
        else if (term.kind == RK_TERM_VARIABLE)
            mpfr_set(nodes + n, point + term.left, MPFR_RNDN);
        else if (term.kind == RK_TERM_ADD)
            mpfr_add(nodes + n, nodes + term.left, nodes + term.right, MPFR_RNDN);
        else if (term.kind == RK_TERM_SUB)
            mpfr_sub(nodes + n, nodes + term.left, nodes + term.right, MPFR_RNDN);
        else
            mpfr_mul(nodes + n, nodes + term.left, nodes + term.right, MPFR_RNDN);
    }
}
