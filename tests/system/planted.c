#include "system/planted.h"

#include "support/flint.h"

void planted_init(planted *problem, rk_random *random, int variable_count)
{
    *problem = (planted){.values = _fmpq_vec_init(PLANTED_MOST_TERMS), .known = variable_count};
    rk_system_init(&problem->system);
    fmpq_t lo, hi;
    fmpq_init(lo);
    fmpq_init(hi);
    fmpq_set_si(lo, -2, 1);
    fmpq_set_si(hi, 2, 1);
    for (int j = 0; j < variable_count; j++) {
        rk_system_variable(&problem->system, "x", lo, hi);
        const int denominator = rk_random_below(random, 2) ? 1 << rk_random_below(random, 28)
                                                           : 1 + rk_random_below(random, 9);
        fmpq_set_si(&problem->values[j],
                    rk_random_below(random, 3 * denominator) - 3 * denominator / 2,
                    (ulong)denominator);
        problem->solution[j] = rk_fmpq_get_interval(&problem->values[j]);
    }
    fmpq_clear(lo);
    fmpq_clear(hi);
}

void planted_clear(planted *problem)
{
    _fmpq_vec_clear(problem->values, PLANTED_MOST_TERMS);
    rk_system_clear(&problem->system);
}

const fmpq *planted_value(planted *problem, rk_node node)
{
    fmpq *values = problem->values;
    for (; problem->known <= node; problem->known++) {
        const rk_term term = problem->system.terms[problem->known];
        fmpq *value = &values[problem->known];
        if (term.kind == RK_TERM_CONSTANT)
            fmpq_set(value, &problem->system.constants[term.left]);
        else if (term.kind == RK_TERM_ADD)
            fmpq_add(value, &values[term.left], &values[term.right]);
        else if (term.kind == RK_TERM_SUB)
            fmpq_sub(value, &values[term.left], &values[term.right]);
        else
            fmpq_mul(value, &values[term.left], &values[term.right]);
    }
    return &values[node];
}

rk_node planted_polynomial(planted *problem, rk_random *random, int depth)
{
    rk_system *system = &problem->system;
    if (depth == 0 && rk_random_below(random, 4))
        return system->variables[rk_random_below(random, system->variable_count)].node;
    if (depth == 0) {
        const int numerator = rk_random_below(random, 9) - 4;
        return rk_system_fraction(system, numerator, 1 + (ulong)rk_random_below(random, 7));
    }
    const rk_node x = planted_polynomial(problem, random, depth - 1);
    const rk_node y = rk_random_below(random, 4)
                          ? planted_polynomial(problem, random, rk_random_below(random, depth))
                          : x;
    const rk_node product = rk_system_mul(system, x, y),
                  rest = planted_polynomial(problem, random, depth - 1);
    return rk_random_below(random, 2) ? rk_system_add(system, rest, product)
                                      : rk_system_sub(system, rest, product);
}

rk_node planted_vanishing(planted *problem, rk_random *random, int depth)
{
    const rk_node node = planted_polynomial(problem, random, depth);
    const rk_node value = rk_system_constant(&problem->system, planted_value(problem, node));
    return rk_system_sub(&problem->system, node, value);
}

void planted_box(rk_interval *box, const planted *problem, rk_random *random, double width)
{
    for (int j = 0; j < problem->system.variable_count; j++) {
        box[j] = problem->solution[j];
        box[j].lo -= rk_random_below(random, 5) ? rk_random_between(random, 0, width) : 0;
        box[j].hi += rk_random_below(random, 5) ? rk_random_between(random, 0, width) : 0;
    }
}

bool planted_is_in(const planted *problem, const rk_interval *box)
{
    for (int j = 0; j < problem->system.variable_count; j++)
        if (!rk_interval_is_subset(problem->solution[j], box[j]))
            return false;
    return true;
}
