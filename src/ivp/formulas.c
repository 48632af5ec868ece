#include "ivp/formulas.h"

#include "support/memory.h"

/* No further derivative is taken of a tape that is larger. */
enum { LARGEST_DERIVED = 4000 };

int rk_formulas_add(rk_formulas *conditions, rk_formula formula)
{
    RK_RESERVE(conditions->formulas, conditions->formula_capacity, conditions->formula_count + 1);
    conditions->formulas[conditions->formula_count] = formula;
    return conditions->formula_count++;
}

int rk_formulas_add_comparison(rk_formulas *conditions, int node, rk_signs accepted,
                               rk_signs at_start)
{
    const int number = conditions->comparison_count++;
    RK_RESERVE(conditions->comparisons, conditions->comparison_capacity, number + 1);
    conditions->comparisons[number] =
        (rk_comparison){.node = node, .accepted = accepted, .at_start = at_start};
    return rk_formulas_add(conditions, (rk_formula){.kind = RK_FORMULA_COMPARISON, .left = number});
}

void rk_formulas_clear(rk_formulas *conditions)
{
    for (int i = 0; i < conditions->comparison_count; i++) {
        rk_dynamics_clear(&conditions->comparisons[i].gap);
        rk_program_clear(&conditions->comparisons[i].rates);
    }
    free(conditions->comparisons);
    free(conditions->formulas);
    free(conditions->checks.items);
    free(conditions->invariants.items);
}

void rk_comparison_compile(rk_comparison *comparison, const rk_program *tape, const int *rates,
                           int variables)
{
    rk_dynamics_init(&comparison->gap, tape, &comparison->node, 1, variables);
    rk_program scratch = {0};
    int node, states = 0, *copies = RK_CLONE(int, rates, variables);
    while (states < variables && rates[states] != RK_PROGRAM_ZERO)
        states++;
    rk_program_import(&scratch, copies, tape, rates, states);
    rk_program_import(&scratch, &node, tape, &comparison->node, 1);
    for (int k = 0; k < RK_MAX_RATES && comparison->rates.count < LARGEST_DERIVED; k++) {
        if (k > 0)
            rk_program_derive(&scratch, &node, &node, 1, copies, rk_program_number(&scratch, 1));
        node = node == RK_PROGRAM_ZERO ? rk_program_number(&scratch, 0) : node;
        rk_program_import(&comparison->rates, &comparison->rate_nodes[k], &scratch, &node, 1);
        comparison->rate_ends[comparison->rate_count++] = comparison->rates.count;
    }
    free(copies);
    rk_program_clear(&scratch);
}

int rk_formulas_work_size(const rk_formulas *conditions)
{
    int size = 1;
    for (int i = 0; i < conditions->comparison_count; i++) {
        const rk_comparison *comparison = &conditions->comparisons[i];
        const int needed = comparison->rates.count + rk_dynamics_work_size(&comparison->gap);
        size = needed > size ? needed : size;
    }
    return size;
}

/* At a kink a derivative may jump, and then has no derivative of its own. */
static bool may_jump(const rk_program *tape, int last, const rk_interval *values)
{
    for (int i = 0; i < last; i++)
        if (tape->nodes[i].op == RK_CODE_SIGN && values[i].lo != values[i].hi)
            return true;
    return false;
}

int rk_comparison_enclose(rk_interval *rates, rk_fault *fault, const rk_comparison *comparison,
                          int count, rk_interval times, const rk_interval *box, rk_interval *work)
{
    bool nowhere = false;
    int k = 0;
    for (*fault = RK_FAULT_NONE; k < count && k < comparison->rate_count; k++) {
        const int first = k ? comparison->rate_ends[k - 1] : 0;
        *fault = k > 1 && may_jump(&comparison->rates, first, work)
                     ? RK_FAULT_KINK
                     : rk_program_evaluate(work, &nowhere, &comparison->rates, first,
                                           comparison->rate_ends[k], times, box);
        if (*fault)
            break;
        rates[k] = work[comparison->rate_nodes[k]];
    }
    return k;
}
