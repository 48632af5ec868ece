#include "find/design/design.h"

#include "model/simplifying.h"
#include "support/memory.h"
#include "support/threads.h"
#include <math.h>

enum { ILL_CONDITIONED_ORDER = 7 };

void rk_design_init(rk_design *design, const rk_formulation *formulation)
{
    *design = (rk_design){.formulation = formulation,
                          .variable_count = formulation->model.system.variable_count};
    rk_model_init_copy(&design->model, &formulation->model);
}

/* The necessary conditions for stability give way to sufficient ones, which imply them. */
static void steer(rk_model *model, rk_local_goal *goal, const rk_formulation *formulation)
{
    const rk_constraint always = {rk_system_fraction(&model->system, 1, 1), RK_IS_NON_NEGATIVE};
    for (int k = formulation->stability_from; k < formulation->model.system.constraint_count; k++)
        model->system.constraints[k] = always;
    rk_stability_steer(model, &formulation->stability, formulation->spec);
    if (formulation->stability.excess_length > 2) {
        goal->polynomial = formulation->stability.excess;
        goal->polynomial_length = formulation->stability.excess_length;
    }
}

void rk_design_compile(rk_design *design, const rk_cost *cost)
{
    const rk_formulation *formulation = design->formulation;
    rk_model steered;
    rk_model_init_copy(&steered, &design->model);
    rk_local_goal goal = {.system = &steered.system,
                          .rescale_from = formulation->user_from,
                          .rescale_to = formulation->user_to};
    if (cost) {
        goal.cost_terms = cost->terms;
        goal.cost_count = cost->count;
        goal.cost_is_norm = design->cost_is_norm = cost->is_norm;
    }
    if (rk_needs_a_stability(formulation->spec))
        steer(&steered, &goal, formulation);
    if (steered.order >= ILL_CONDITIONED_ORDER)
        rk_require_quadrature(&steered, steered.order);
    design->problem = rk_local_problem_new(&goal);
    rk_model_clear(&steered);
}

void rk_design_init_ranked(rk_design *design, const rk_formulation *formulation)
{
    rk_design_init(design, formulation);
    const rk_cost cost = rk_formulation_ranking(formulation, &design->model);
    rk_design_compile(design, &cost);
    free(cost.terms);
}

void rk_design_clear(rk_design *design)
{
    rk_model_clear(&design->model);
    rk_local_problem_free(design->problem);
    *design = (rk_design){0};
}

void rk_design_set_clearance(const rk_design *design, rk_local *local, rk_clearance clearance)
{
    static const double margins[] = {1e-2, 1e-5, 1e-11}, embedded_floors[] = {1, 1e-4, 1e-8};
    rk_local_set_margin(local, margins[clearance]);
    if (design->formulation->embedded_constraint >= 0)
        rk_local_set_floor(local, design->formulation->embedded_constraint,
                           embedded_floors[clearance]);
}

void rk_design_favour_stability(const rk_design *design, rk_local *local, double *point,
                                rk_random *random)
{
    const rk_model *model = &design->model;
    const int s = model->stages,
              last = rk_system_variable_index(&model->system, model->a[s * s - 1]);
    if (!rk_needs_a_stability(design->formulation->spec) || last < 0 ||
        rk_random_below(random, 4) == 0)
        return;
    for (int i = 0; i < s; i++) {
        const int v = rk_system_variable_index(&model->system, model->a[i * s + i]);
        if (v >= 0)
            point[v] = rk_random_between(random, 0.3, 2.5) / s;
    }
    rk_local_hold(local, last, true);
    rk_local_project(local, point, 8);
    rk_local_hold(local, last, false);
}

double rk_design_start_work(const rk_design *design)
{
    return 100 * rk_local_problem_work(design->problem);
}

int rk_outcome_compare(const void *left, const void *right)
{
    const rk_outcome *x = left, *y = right;
    return x->cost != y->cost ? (x->cost < y->cost ? -1 : 1) : (x->index < y->index ? -1 : 1);
}

typedef struct {
    rk_start_function *run;
    void *context;
    rk_local **locals; /* by thread */
} batch;

static void run_task(void *context, int index, int thread)
{
    const batch *work = context;
    work->run(work->context, index, work->locals[thread]);
}

void rk_design_run(const rk_design *design, rk_clearance clearance, rk_watch *watch, int count,
                   rk_start_function *run, void *context)
{
    const int wanted = rk_thread_count(design->formulation->spec->threads);
    const int threads = count * rk_design_start_work(design) < 1e7 ? 1 : FLINT_MIN(wanted, count);
    batch work = {run, context, RK_NEW(rk_local *, threads)};
    for (int t = 0; t < threads; t++) {
        work.locals[t] = rk_local_new(design->problem);
        rk_design_set_clearance(design, work.locals[t], clearance);
        rk_local_set_watch(work.locals[t], watch);
    }
    rk_parallel_for(count, threads, run_task, &work);
    for (int t = 0; t < threads; t++)
        rk_local_free(work.locals[t]);
    free(work.locals);
}

static void copy_entry(double *to, const double *from, const rk_model *model, rk_node target,
                       rk_node source)
{
    const int v = rk_system_variable_index(&model->system, target);
    const int w = rk_system_variable_index(&model->system, source);
    if (v >= 0)
        to[v] = w >= 0 ? from[w] : 0;
}

/* The new stage i is the old stage order[i]. */
static void renumber(double *to, const double *from, const rk_model *model, const int *order)
{
    const int s = model->stages;
    for (int i = 0; i < s; i++) {
        for (int j = 0; j < s; j++)
            copy_entry(to, from, model, model->a[i * s + j], model->a[order[i] * s + order[j]]);
        copy_entry(to, from, model, model->b[i], model->b[order[i]]);
        copy_entry(to, from, model, model->c[i], model->c[order[i]]);
        if (model->b_embedded)
            copy_entry(to, from, model, model->b_embedded[i], model->b_embedded[order[i]]);
    }
}

static double node_value(const rk_model *model, const double *point, int stage)
{
    return point[rk_system_variable_index(&model->system, model->c[stage])];
}

/* Sorts the stages first .. last by their nodes, and keeps the result where it is as good. */
static bool sort_range(const rk_design *design, rk_local *local, double *point, int first, int last)
{
    const rk_model *model = &design->model;
    int order[RK_SPEC_MAX_STAGES];
    for (int i = 0; i < model->stages; i++) {
        int k = i;
        for (; k > first && i <= last &&
               node_value(model, point, order[k - 1]) > node_value(model, point, i) + 1e-9;
             k--)
            order[k] = order[k - 1];
        order[k] = i;
    }
    RK_SCOPED double *sorted = RK_CLONE(double, point, design->variable_count);
    renumber(sorted, point, model, order);
    rk_local_project(local, sorted, 0);
    const double cost = rk_local_cost(local, point);
    const bool kept = rk_local_residual(local) < 1e-11 &&
                      rk_local_cost(local, sorted) <= cost + 1e-11 * fabs(cost) + 1e-14;
    if (kept)
        memcpy(point, sorted, (size_t)design->variable_count * sizeof *point);
    return kept;
}

void rk_design_sort_stages(const rk_design *design, rk_local *local, double *point)
{
    const rk_spec *spec = design->formulation->spec;
    if (rk_is_triangular(spec))
        return;
    const int first = rk_has_explicit_first_line(spec) ? 1 : 0;
    const int last = spec->stages - (rk_is_stiffly_accurate(spec) ? 2 : 1);
    if (!sort_range(design, local, point, first, last) && spec->symmetric)
        sort_range(design, local, point, 1, spec->stages - 2);
}
