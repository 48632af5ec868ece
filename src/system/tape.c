#include "system/tape.h"

#include "support/memory.h"
#include <assert.h>

int rk_constraints_within(const rk_system *system, const rk_constraint *constraints, int count,
                          int steps)
{
    RK_SCOPED bool *needed = RK_NEW(bool, system->term_count);
    int fitting = 0;
    while (fitting < count &&
           (steps -= rk_system_mark(needed, system, constraints[fitting].node)) >= 0)
        fitting++;
    return fitting;
}

static void place_leaves(rk_tape *tape, int *slots, const rk_system *system, const bool *needed)
{
    tape->constants = RK_NEW(fmpq, system->constant_count);
    int count = 0;
    for (rk_node n = 0; n < system->term_count; n++) {
        const rk_term term = system->terms[n];
        if (term.kind == RK_TERM_VARIABLE) {
            slots[n] = term.left;
        } else if (needed[n] && term.kind == RK_TERM_CONSTANT) {
            fmpq_init(tape->constants + count);
            fmpq_set(tape->constants + count, &system->constants[term.left]);
            slots[n] = tape->variable_count + count++;
        }
    }
    tape->slot_count = tape->first_step = tape->variable_count + count;
}

/* A step's slot is never 0, since its operands have slots. */
static void place_steps(rk_tape *tape, int *slots, const rk_system *system, const bool *needed)
{
    for (rk_node n = 0; n < system->term_count; n++) {
        const rk_term *term = &system->terms[n];
        if (needed[n] && !rk_term_is_leaf(term) && slots[n] == 0) {
            slots[n] = tape->slot_count++;
            tape->steps[slots[n]] = (rk_term){term->kind, slots[term->left], slots[term->right]};
        }
    }
}

void rk_tape_init_nodes(rk_tape *tape, const rk_system *system, const rk_node *nodes, int count,
                        int leading)
{
    *tape = (rk_tape){.variable_count = system->variable_count,
                      .rows = RK_NEW(int, count),
                      .row_count = count,
                      .objective = -1};
    bool *needed = RK_NEW(bool, 2 * system->term_count), *early = needed + system->term_count;
    int *slots = RK_NEW(int, system->term_count), step_count = 0;
    for (int k = 0; k < count; k++) {
        assert(nodes[k] >= 0 && nodes[k] < system->term_count);
        if (k == leading)
            memcpy(early, needed, (size_t)system->term_count * sizeof *early);
        step_count += rk_system_mark(needed, system, nodes[k]);
    }
    place_leaves(tape, slots, system, needed);
    tape->steps = RK_NEW(rk_term, tape->first_step + step_count);
    place_steps(tape, slots, system, leading < count ? early : needed);
    tape->leading_end = tape->slot_count;
    if (leading < count)
        place_steps(tape, slots, system, needed);
    for (int k = 0; k < count; k++)
        tape->rows[k] = slots[nodes[k]];
    free(needed);
    free(slots);
}

/* Adds the rows of either the equations or the inequalities. */
static bool add_rows(rk_tape *tape, const int *slots, const rk_system *system,
                     const rk_constraint *constraints, int count, bool equations)
{
    for (int k = 0; k < count; k++) {
        const rk_requirement requirement = constraints[k].requirement;
        const int slot = requirement == RK_IS_NONZERO ? -1 : *slots++;
        if ((requirement == RK_IS_ZERO) != equations)
            continue;
        const fmpq *constant = rk_system_constant_value(system, constraints[k].node);
        if (constant && !rk_requirement_allows(requirement, fmpq_sgn(constant)))
            return false;
        if (constant || slot < 0)
            continue;
        rk_interval *range = &tape->ranges[slot];
        if (requirement == RK_IS_POSITIVE && rk_interval_is_zero(*range))
            return false;
        if (range->lo < 0) {
            *range = (rk_interval){0, equations ? 0 : HUGE_VAL};
            tape->rows[tape->row_count++] = slot;
        }
    }
    return true;
}

bool rk_tape_init(rk_tape *tape, const rk_system *system, const rk_constraint *constraints,
                  int count, rk_node objective)
{
    rk_node *nodes = RK_NEW(rk_node, count + 1);
    int used = 0;
    for (int k = 0; k < count; k++)
        if (constraints[k].requirement != RK_IS_NONZERO)
            nodes[used++] = constraints[k].node;
    if (objective != RK_NO_NODE)
        nodes[used++] = objective;
    rk_tape_init_nodes(tape, system, nodes, used, used);
    free(nodes);
    tape->ranges = RK_NEW(rk_interval, tape->slot_count);
    for (int slot = 0; slot < tape->slot_count; slot++)
        tape->ranges[slot] =
            slot >= tape->variable_count && slot < tape->first_step
                ? rk_fmpq_get_interval(tape->constants + (slot - tape->variable_count))
                : rk_interval_entire();
    RK_SCOPED int *slots = RK_CLONE(int, tape->rows, used);
    tape->objective = objective == RK_NO_NODE ? -1 : slots[used - 1];
    tape->row_count = 0;
    bool consistent = add_rows(tape, slots, system, constraints, count, true);
    tape->equation_count = tape->row_count;
    consistent = consistent && add_rows(tape, slots, system, constraints, count, false);
    return consistent;
}

void rk_tape_clear(rk_tape *tape)
{
    for (int k = 0; k < tape->first_step - tape->variable_count; k++)
        fmpq_clear(tape->constants + k);
    free(tape->constants);
    free(tape->steps);
    free(tape->ranges);
    free(tape->rows);
    *tape = (rk_tape){0};
}
