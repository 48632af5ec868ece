#include "find/design/family.h"

#include "existence/guess/pins.h"
#include "existence/prove.h"
#include "find/design/hunt.h"
#include "find/design/points.h"

enum { PATIENCE = 12, ARBITRARY_PRIME = 1009, LANDINGS = 16, MOST_STARTS = 192, MOST_PROOFS = 4 };
static const double LANDING_BUDGET = 1e9; /* in the units of rk_local_problem_work */

struct rk_explorer {
    rk_design design;
    rk_local *local;
    rk_watch *watch;
    bool ranked; /* the cost is built when it is first needed */
};

static void compile(rk_explorer *explorer, const rk_formulation *formulation, rk_ranking ranking)
{
    rk_local_free(explorer->local);
    rk_design_clear(&explorer->design);
    rk_design_init_plain(&explorer->design, formulation, ranking);
    explorer->local = rk_design_local(&explorer->design, RK_CLEARANCE_NARROW, explorer->watch);
    explorer->ranked = ranking != RK_RANK_NOTHING;
}

rk_explorer *rk_explorer_new(const rk_formulation *formulation)
{
    rk_explorer *explorer = RK_NEW(rk_explorer, 1);
    compile(explorer, formulation, RK_RANK_NOTHING);
    return explorer;
}

void rk_explorer_set_watch(rk_explorer *explorer, rk_watch *watch)
{
    explorer->watch = watch;
    rk_local_set_watch(explorer->local, watch);
}

void rk_explorer_free(rk_explorer *explorer)
{
    if (!explorer)
        return;
    rk_local_free(explorer->local);
    rk_design_clear(&explorer->design);
    free(explorer);
}

void rk_explore_complete(rk_explorer *explorer, double *point, int first)
{
    rk_point_complete(&explorer->design, explorer->local, point, first);
}

int rk_explore_point(rk_explorer *explorer, double *point)
{
    rk_design_set_clearance(&explorer->design, explorer->local, RK_CLEARANCE_NARROW);
    if (!rk_local_project(explorer->local, point, PATIENCE))
        return RK_NO_SOLUTION;
    return rk_local_dimension(explorer->local, point);
}

bool rk_explore_confirms_family(rk_explorer *explorer, const double *point)
{
    const rk_tangent *tangent = rk_local_tangent(explorer->local, point);
    if (rk_tangent_is_regular(tangent))
        return true;
    const rk_design *design = &explorer->design;
    const int v =
        rk_next_pin(&design->formulation->model, &tangent->axes, 0.05, NULL, RK_PINS_EARLY_NODES);
    RK_SCOPED double *neighbour = RK_CLONE(double, point, design->variable_count);
    bool confirmed =
        v >= 0 && fabs(point[v]) < 1e5 && rk_local_shift(neighbour, explorer->local, point, v);
    if (confirmed) {
        rk_model model;
        rk_model_init_copy(&model, &design->formulation->model);
        RK_FMPQ(value);
        const slong numerator = (slong)round(neighbour[v] * (double)ARBITRARY_PRIME);
        fmpq_set_si(value, numerator + (numerator % ARBITRARY_PRIME == 0), ARBITRARY_PRIME);
        rk_system_fix(&model.system, v, value);
        neighbour[v] = rk_fmpq_get_double(value);
        const rk_proof_options options = {
            .pin_distance = 2e-2, .watch = explorer->watch, .effort = RK_EFFORT_QUICK};
        rk_proof proof;
        confirmed = rk_prove(&proof, &model, neighbour, &options);
        rk_proof_clear(&proof);
        rk_model_clear(&model);
    }
    return confirmed;
}

double rk_explore_minimum(rk_explorer *explorer, double *point)
{
    if (!explorer->ranked)
        compile(explorer, explorer->design.formulation, RK_RANK_BY_COST);
    rk_design_set_clearance(&explorer->design, explorer->local, RK_CLEARANCE_HAIR);
    if (!rk_local_project(explorer->local, point, PATIENCE))
        return HUGE_VAL;
    return rk_local_minimize(explorer->local, point, 1e-12, 100);
}

/* Meets the wishes for a second row, where that costs nothing. */
static bool prove_with_wishes(rk_member *member, const rk_explorer *explorer, const double *minimum,
                              double cost)
{
    const rk_formulation *formulation = explorer->design.formulation;
    bool proved = false;
    for (rk_estimate estimate = RK_ESTIMATE_SOUND; estimate <= RK_ESTIMATE_ANY && !proved;
         estimate++) {
        const rk_clearance clearance =
            estimate == RK_ESTIMATE_ANY ? RK_CLEARANCE_WIDE : RK_CLEARANCE_HAIR;
        rk_design design;
        rk_design_init(&design, formulation, RK_RANK_BY_COST, explorer->design.set, estimate);
        rk_local *local = rk_design_local(&design, clearance, explorer->watch);
        RK_SCOPED double *point = RK_CLONE(double, minimum, design.variable_count);
        rk_local_select(local, RK_ROWS_ALL);
        proved =
            rk_local_project(local, point, PATIENCE) &&
            rk_local_minimize(local, point, 0, 100) <= cost + 1e-11 * fabs(cost) &&
            rk_prove_minimum(member, &design, clearance, RK_AIM_OPTIMUM, point, explorer->watch);
        rk_local_free(local);
        rk_design_clear(&design);
    }
    return proved;
}

bool rk_explore_member(rk_member *member, rk_explorer *explorer, const double *start)
{
    RK_SCOPED double *point = RK_CLONE(double, start, explorer->design.variable_count);
    const double cost = rk_explore_minimum(explorer, point);
    const rk_design *design = &explorer->design;
    if (cost == HUGE_VAL)
        return false;
    bool proved = false;
    if (cost < rk_design_negligible_cost(design)) {
        rk_hunt *hunt = rk_hunt_new(design->formulation, RK_AIM_OPTIMUM);
        rk_hunt_add_start(hunt, point);
        rk_hunt_run(hunt, (rk_hunt_tally){.starts = 4}, explorer->watch);
        proved = rk_hunt_prove(hunt, explorer->watch) && rk_hunt_take(member, hunt);
        rk_hunt_free(hunt);
        return proved;
    }
    return (design->formulation->spec->embedded_order > 0 &&
            prove_with_wishes(member, explorer, point, cost)) ||
           rk_prove_minimum(member, design, RK_CLEARANCE_HAIR, RK_AIM_OPTIMUM, point,
                            explorer->watch);
}

/* Where starts land, under no assumption and before any descent, the family is regular. */
typedef struct {
    rk_design design;
    rk_clearance clearance;
    double *points;
    int count, dimension;
} landings;

static void land(landings *found, const double *start, rk_watch *watch)
{
    const rk_design *design = &found->design;
    const int n = design->variable_count;
    const double work = rk_local_problem_work(design->problem);
    rk_local *local = rk_design_local(design, found->clearance, watch);
    for (int k = start ? -1 : 0;
         k < MOST_STARTS && found->count < LANDINGS && !rk_watch_expired(watch) &&
         (k < 2 || work * (double)rk_local_effort(local) < LANDING_BUDGET);
         k++) {
        double *point = &found->points[found->count * n];
        rk_random random = rk_random_stream(~design->formulation->spec->seed, (uint64_t)k);
        if (k < 0)
            memcpy(point, start, (size_t)n * sizeof *point);
        else
            rk_point_draw(point, design, local, &random, watch);
        rk_local_select(local, RK_ROWS_EQUATIONS);
        rk_local_project(local, point, k % 2 == 1 ? PATIENCE : 0);
        rk_local_select(local, RK_ROWS_USUAL);
        if (!rk_local_project(local, point, PATIENCE))
            continue;
        found->count++;
        /* The nullity bounds the dimension, so most starts need not step. */
        if (rk_local_tangent(local, point)->dimension > found->dimension)
            found->dimension = FLINT_MAX(found->dimension, rk_local_dimension(local, point));
    }
    rk_local_free(local);
}

void rk_explore_family(rk_family *family, const rk_formulation *formulation, rk_aim aim,
                       const double *start, rk_watch *watch)
{
    landings found = {.clearance = RK_CLEARANCE_WIDE, .dimension = RK_NO_SOLUTION};
    rk_design_init_plain(&found.design, formulation, RK_RANK_NOTHING);
    const int n = found.design.variable_count;
    RK_SCOPED double *points = found.points = RK_NEW(double, LANDINGS *n + 1);
    land(&found, start, watch);
    if (found.count == 0 && rk_has_strict_inequality(formulation)) {
        found.clearance = RK_CLEARANCE_NARROW;
        land(&found, start, watch);
    }
    rk_hunt *hunt = rk_hunt_new(formulation, aim);
    for (int k = 0; k < FLINT_MIN(found.count, 2); k++)
        rk_hunt_add_start(hunt, &points[k * n]);
    rk_hunt_run(hunt, rk_hunt_glance(), watch);
    family->proved = rk_hunt_prove(hunt, watch) && rk_hunt_take(&family->best, hunt);
    rk_hunt_free(hunt);
    for (int k = 0; k < FLINT_MIN(found.count, MOST_PROOFS) && !family->proved; k++)
        family->proved =
            rk_prove_nearby(&family->best, &found.design, found.clearance, &points[k * n], watch);
    family->dimension = family->proved ? FLINT_MAX(found.dimension, 0) : found.dimension;
    rk_design_clear(&found.design);
}
