#include "system/tape.h"

#include "support/memory.h"

static bool is_step(const rk_term *term)
{
    return term->kind != RK_TERM_CONSTANT && term->kind != RK_TERM_VARIABLE;
}

/* Returns the number of steps newly marked. */
static int mark(bool *needed, const rk_system *system, rk_node node)
{
    int count = 0;
    for (; !needed[node]; node = system->terms[node].left) {
        needed[node] = true;
        if (!is_step(&system->terms[node]))
            break;
        count += 1 + mark(needed, system, system->terms[node].right);
    }
    return count;
}

int rk_constraints_within(const rk_system *system, const rk_constraint *constraints, int count,
                          int steps)
{
    bool *needed = RK_NEW(bool, system->term_count);
    int fitting = 0;
    while (fitting < count && (steps -= mark(needed, system, constraints[fitting].node)) >= 0)
        fitting++;
    free(needed);
    return fitting;
}

static void assign_slots(rk_tape *tape, int *slots, const rk_system *system, const bool *needed)
{
    int next = system->variable_count;
    for (rk_node n = 0; n < system->term_count; n++)
        if (system->terms[n].kind == RK_TERM_VARIABLE)
            slots[n] = system->terms[n].left;
        else if (needed[n] && system->terms[n].kind == RK_TERM_CONSTANT)
            slots[n] = next++;
    tape->first_step = next;
    for (rk_node n = 0; n < system->term_count; n++)
        if (needed[n] && is_step(&system->terms[n]))
            slots[n] = next++;
    tape->slot_count = next;
}

static void fill_slots(rk_tape *tape, const int *slots, const rk_system *system, const bool *needed)
{
    tape->steps = RK_NEW(rk_term, tape->slot_count);
    tape->ranges = RK_NEW(rk_interval, tape->slot_count);
    for (int slot = 0; slot < tape->slot_count; slot++)
        tape->ranges[slot] = rk_interval_entire();
    for (rk_node n = 0; n < system->term_count; n++) {
        const rk_term *term = &system->terms[n];
        if (needed[n] && is_step(term))
            tape->steps[slots[n]] = (rk_term){term->kind, slots[term->left], slots[term->right]};
        else if (needed[n] && term->kind == RK_TERM_CONSTANT)
            tape->ranges[slots[n]] = rk_enclose_rational(&system->constants[term->left]);
    }
}

/* Adds the rows of either the equations or the inequalities. */
static bool add_rows(rk_tape *tape, const int *slots, const rk_system *system,
                     const rk_constraint *constraints, int count, bool equations)
{
    for (int k = 0; k < count; k++) {
        const rk_requirement requirement = constraints[k].requirement;
        if ((requirement == RK_IS_ZERO) != equations)
            continue;
        const fmpq *constant = rk_system_constant_value(system, constraints[k].node);
        if (constant && !rk_requirement_allows(requirement, fmpq_sgn(constant)))
            return false;
        if (constant || requirement == RK_IS_NONZERO)
            continue;
        const int slot = slots[constraints[k].node];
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
    bool *needed = RK_NEW(bool, system->term_count);
    int *slots = RK_NEW(int, system->term_count);
    for (int k = 0; k < count; k++)
        if (constraints[k].requirement != RK_IS_NONZERO)
            mark(needed, system, constraints[k].node);
    if (objective != RK_NO_NODE)
        mark(needed, system, objective);
    *tape = (rk_tape){.variable_count = system->variable_count, .rows = RK_NEW(int, count)};
    assign_slots(tape, slots, system, needed);
    fill_slots(tape, slots, system, needed);
    tape->objective = objective == RK_NO_NODE ? -1 : slots[objective];
    bool consistent = add_rows(tape, slots, system, constraints, count, true);
    tape->equation_count = tape->row_count;
    consistent = consistent && add_rows(tape, slots, system, constraints, count, false);
    free(needed);
    free(slots);
    return consistent;
}

void rk_tape_clear(rk_tape *tape)
{
    free(tape->steps);
    free(tape->ranges);
    free(tape->rows);
    *tape = (rk_tape){0};
}
