#include "find/complete/plan.h"

#include "exact/field.h"
#include "support/hash.h"
#include "support/memory.h"

enum {
    QUICK_WORK = 150000,
    QUICK_CASES = 16,
    THOROUGH_CASES = 256,
    LONGEST_EXPANDED = 4000,
    LONGEST_QUICKLY_EXPANDED = 8,
    WORK_PER_TERM = 1000,
    /* Of a case's equations, the intervals get the shortest. */
    TERMS_PER_CASE = 400,
    TERMS_FOR_UNIQUENESS = 20000,
    ROOT_BITS = 80
};

/* What Theorem S6 knows not to vanish at the start: the factors of a node that is not zero. */
static void add_nonzero_factors(rk_poly_list *nonzero, rk_expander *expander, rk_node node)
{
    const rk_term term = expander->system->terms[node];
    if (term.kind == RK_TERM_MUL || term.kind == RK_TERM_SQR) {
        add_nonzero_factors(nonzero, expander, term.left);
        add_nonzero_factors(nonzero, expander, term.right);
    } else if (rk_expand(expander, node))
        rk_poly_list_add(nonzero, rk_expand(expander, node), expander->ring);
}

static void presolve(rk_cases *cases, const rk_planner *planner, slong work, rk_watch *watch)
{
    const rk_ring *ring = &planner->ring;
    const rk_system *system = &planner->model.system;
    const int own = planner->formulation->model.system.constraint_count;
    const bool thorough = work > 0;
    rk_poly_list equations = {0}, nonzero = {0};
    rk_poly_list_add_all(&equations, &planner->node_equations, ring);
    rk_expander expander;
    rk_expander_init(&expander, system, ring,
                     thorough ? LONGEST_EXPANDED : LONGEST_QUICKLY_EXPANDED);
    slong terms = 0;
    for (int k = 0; k < system->constraint_count; k++) {
        const rk_constraint constraint = system->constraints[k];
        if (constraint.requirement == RK_IS_POSITIVE || constraint.requirement == RK_IS_NONZERO)
            add_nonzero_factors(&nonzero, &expander, constraint.node);
        if (constraint.requirement != RK_IS_ZERO || k >= own || terms >= work / WORK_PER_TERM)
            continue;
        const fmpq_mpoly_struct *poly = rk_expand(&expander, constraint.node);
        terms += poly ? poly->zpoly->length : LONGEST_EXPANDED;
        if (poly)
            rk_poly_list_add(&equations, poly, ring);
    }
    rk_expander_clear(&expander);
    const rk_presolve_limits limits = {thorough ? work : QUICK_WORK,
                                       thorough ? THOROUGH_CASES : QUICK_CASES, thorough, watch};
    rk_presolve(cases, &equations, &nonzero, ring, limits);
    rk_poly_list_clear(&equations, ring);
    rk_poly_list_clear(&nonzero, ring);
}

static void enclose_roots(rk_value_set *set, const fmpq_mpoly_t poly, int generator,
                          const rk_ring *ring)
{
    RK_FMPZ_POLY(univariate);
    const fmpz_mpoly_struct *integral = poly->zpoly;
    for (slong t = 0; t < integral->length; t++)
        fmpz_poly_set_coeff_fmpz(univariate,
                                 fmpq_mpoly_get_term_var_exp_si(poly, t, generator, ring->context),
                                 &integral->coeffs[t]);
    rk_field *roots;
    set->count = rk_real_roots(&roots, univariate);
    set->values = RK_NEW(rk_interval, set->count);
    RK_MPFI(root, ROOT_BITS);
    for (int k = 0; k < set->count; k++) {
        rk_field_enclose_generator(root, &roots[k]);
        set->values[k] = rk_mpfi_get_interval(root);
    }
    rk_real_roots_free(roots, set->count);
}

static rk_constraint as_constraint(rk_planner *planner, const fmpq_mpoly_t equation)
{
    return (rk_constraint){rk_system_polynomial(&planner->model.system, equation, &planner->ring),
                           RK_IS_ZERO};
}

static void clear_problem(rk_problem *problem)
{
    for (int j = 0; j < problem->core.variable_count; j++)
        free(problem->sets[j].values);
    free(problem->sets);
    rk_tape_clear(&problem->core);
}

static bool build_problem(rk_problem *problem, rk_planner *planner, const rk_poly_list *equations,
                          bool finished)
{
    const rk_ring *ring = &planner->ring;
    *problem = (rk_problem){.whole = planner->core_is_whole ? NULL : &planner->whole,
                            .sets = RK_NEW(rk_value_set, ring->variable_count),
                            .priority = planner->priority};
    const rk_poly_list *lists[] = {equations, &planner->node_equations};
    rk_constraint *constraints =
        RK_NEW(rk_constraint, equations->count + lists[1]->count + planner->core_count);
    int count = 0;
    /* An unfinished case may have lost sight of some of the equations that it began with. */
    for (int list = 0; list < (finished ? 1 : 2); list++) {
        slong terms = 0;
        for (int k = 0; k < lists[list]->count; k++) {
            const fmpq_mpoly_struct *poly = &lists[list]->items[k];
            const int variable = rk_poly_only_variable(poly, ring);
            if (variable >= 0 && !problem->sets[variable].values)
                enclose_roots(&problem->sets[variable], poly, rk_ring_generator(ring, variable),
                              ring);
            else if ((terms += poly->zpoly->length) <= TERMS_PER_CASE)
                constraints[count++] = as_constraint(planner, poly);
        }
    }
    memcpy(&constraints[count], planner->core, (size_t)planner->core_count * sizeof *constraints);
    const bool consistent = rk_tape_init(&problem->core, &planner->model.system, constraints,
                                         count + planner->core_count, planner->objective);
    free(constraints);
    if (!consistent)
        clear_problem(problem);
    return consistent;
}

bool rk_plan_init(rk_plan *plan, rk_planner *planner, slong work, rk_watch *watch)
{
    *plan = (rk_plan){.work = work};
    if (!planner->consistent)
        return true;
    presolve(&plan->cases, planner, work, watch);
    if (work > 0 && !plan->cases.finished) {
        rk_cases_clear(&plan->cases, &planner->ring);
        return false;
    }
    plan->problems = RK_NEW(rk_problem, plan->cases.count);
    plan->case_of = RK_NEW(int, plan->cases.count);
    for (int k = 0; k < plan->cases.count; k++)
        if (build_problem(&plan->problems[plan->count], planner, &plan->cases.cases[k],
                          plan->cases.finished))
            plan->case_of[plan->count++] = k;
    return true;
}

void rk_plan_clear(rk_plan *plan, const rk_planner *planner)
{
    for (int k = 0; k < plan->count; k++)
        clear_problem(&plan->problems[k]);
    free(plan->problems);
    free(plan->case_of);
    rk_cases_clear(&plan->cases, &planner->ring);
    *plan = (rk_plan){0};
}

rk_constraint *rk_plan_case_equations(int *count, const rk_plan *plan, rk_planner *planner,
                                      int problem)
{
    const rk_poly_list *equations = &plan->cases.cases[plan->case_of[problem]];
    rk_constraint *constraints = RK_NEW(rk_constraint, equations->count);
    slong terms = 0;
    *count = 0;
    for (int k = 0; k < equations->count; k++)
        if ((terms += equations->items[k].zpoly->length) <= TERMS_FOR_UNIQUENESS)
            constraints[(*count)++] = as_constraint(planner, &equations->items[k]);
    return constraints;
}

uint64_t rk_plan_fingerprint(const rk_plan *plan, const rk_planner *planner)
{
    uint64_t hash = RK_HASH_START;
    for (int k = 0; k < plan->count; k++) {
        const rk_poly_list *equations = &plan->cases.cases[plan->case_of[k]];
        hash = rk_hash(hash, ";", 1);
        for (int i = 0; i < equations->count; i++) {
            char *text =
                fmpq_mpoly_get_str_pretty(&equations->items[i], NULL, planner->ring.context);
            hash = rk_hash(hash, text, strlen(text) + 1);
            flint_free(text);
        }
    }
    return hash;
}
