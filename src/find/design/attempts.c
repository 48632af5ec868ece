#include "find/design/attempts.h"

#include "find/design/cheap_pins.h"
#include "find/design/points.h"
#include "linalg/vector.h"

static const rk_pin_plan PLANS[] = {{RK_PINS_EARLY_NODES, true},
                                    {RK_PINS_EARLY_NODES, false},
                                    {RK_PINS_FREEST_NODES, false},
                                    {RK_PINS_NODES_ONLY, false}};
enum {
    PLAN_COUNT = RK_COUNT(PLANS),
    SMALL_SIZE = 32,  /* variables; past it, the first proof is taken, and no optimum will close */
    MEDIUM_SIZE = 50, /* past it, close pins are left to the proof */
    PATIENCE = 12
};
static const double SHORT_PIN = 2e-2, BEST_ALLOWANCE = 4e-4, LARGEST_ROOM = 4e-3,
                    LEAST_ROOM = 1e-10;
static const double ROUNDING = 1e-6; /* of a table as people store it */

typedef struct {
    rk_model model; /* the design's, with the pins as bounds */
    double *start;
} attempt;

static bool same_pins(const attempt *x, const attempt *y)
{
    for (int v = 0; v < x->model.system.variable_count; v++) {
        const rk_variable *left = &x->model.system.variables[v];
        const rk_variable *right = &y->model.system.variables[v];
        if (!fmpq_equal(&left->lo, &right->lo) || !fmpq_equal(&left->hi, &right->hi))
            return false;
    }
    return true;
}

static int degree_of(const rk_proof *proof)
{
    return proof->route == RK_ROUTE_KRAWCZYK ? INT_MAX : rk_field_degree(&proof->tableau->field);
}

/* Pins and proves, by one plan after another. */
static bool pin_and_prove(rk_member *member, const rk_design *design, rk_local *local,
                          const double *point, const rk_pinning *pinning, rk_watch *watch)
{
    rk_proof *best = &member->proof;
    attempt attempts[PLAN_COUNT + 1]; /* the last has no plan, and is for where all others fail */
    int count = 0;
    bool proved = false;
    for (; count <= PLAN_COUNT && !rk_watch_expired(watch); count++) {
        if (proved && (degree_of(best) <= pinning->good_degree || count == PLAN_COUNT))
            break;
        attempt *next = &attempts[count];
        rk_design_init_model(&next->model, design);
        next->start = RK_CLONE(double, point, design->variable_count);
        const int pins = count < PLAN_COUNT ? rk_design_pin(&next->model, next->start, design,
                                                            local, pinning, PLANS[count])
                                            : 0;
        bool repeated = false;
        for (int k = 0; k < count; k++)
            repeated |= same_pins(&attempts[k], next);
        const rk_proof_options options = {.pin_distance = pinning->blind_distance,
                                          .digits = design->formulation->spec->digits,
                                          .watch = watch,
                                          .effort = count == 0 && pins == 0 ? RK_EFFORT_USUAL
                                                                            : RK_EFFORT_QUICK};
        rk_proof proof;
        if (repeated ||
            !rk_scheme_prove(&proof, design->formulation, &next->model, next->start, &options))
            continue;
        proof.pinned += pins;
        if (proved && degree_of(&proof) >= degree_of(best)) {
            rk_proof_clear(&proof);
            continue;
        }
        if (proved)
            rk_proof_clear(best);
        *best = proof;
        proved = true;
    }
    for (int k = 0; k < count; k++) {
        rk_model_clear(&attempts[k].model);
        free(attempts[k].start);
    }
    if (proved)
        rk_member_enclose_cost(member, design->formulation);
    return proved;
}

/* The proof chooses the pins, within that distance. */
static bool prove_within(rk_member *member, const rk_design *design, const double *point,
                         double distance, rk_effort effort, rk_watch *watch)
{
    rk_model model;
    rk_design_init_model(&model, design);
    const rk_proof_options options = {distance, design->formulation->spec->digits, watch, effort};
    const bool proved =
        rk_scheme_prove(&member->proof, design->formulation, &model, point, &options);
    rk_model_clear(&model);
    if (proved)
        rk_member_enclose_cost(member, design->formulation);
    return proved;
}

/* The best large schemes are so ill-conditioned that doubles cannot choose their pins. So the point
 * steps back from each inequality, as far as the cost allows, and the proof pins it within that
 * room. */
static bool prove_with_room(rk_member *member, const rk_design *design, rk_local *local,
                            const double *minimum, double max_cost, rk_watch *watch)
{
    const int n = design->variable_count;
    const double size = fmax(1, rk_vector_largest(minimum, n));
    const double affordable = (rk_local_cost(local, minimum) + max_cost) / 2;
    RK_SCOPED double *point = RK_NEW(double, n);
    double room = LARGEST_ROOM;
    for (bool fits = false; !fits && room > LEAST_ROOM;) {
        room /= 4;
        memcpy(point, minimum, (size_t)n * sizeof *point);
        fits = rk_local_make_room(local, point, room * size) &&
               rk_local_minimize(local, point, 1e-6, 8) <= affordable;
    }
    rk_local_make_room(local, point, 0);
    return room > LEAST_ROOM &&
           prove_within(member, design, point, room / 100, RK_EFFORT_LONG, watch);
}

static bool prove_at(rk_member *member, const rk_design *design, rk_local *local, rk_aim aim,
                     double *point, rk_watch *watch)
{
    const bool small = design->variable_count <= SMALL_SIZE, close = aim == RK_AIM_OPTIMUM && small;
    const bool loose = aim == RK_AIM_FIRST || aim == RK_AIM_MEMBER;
    const double cost = rk_local_minimize(local, point, small ? 0 : 1e-7, 100);
    rk_point_sort_stages(design, local, point);
    const double size =
        fmax(fabs(cost), design->cost_is_norm ? rk_design_negligible_cost(design) : 1e-4);
    rk_pinning pinning = {SHORT_PIN, cost + size * BEST_ALLOWANCE, 1e-11, INT_MAX};
    if (aim == RK_AIM_FIRST)
        pinning = (rk_pinning){0.05, cost + size / 10, 0.01, 1};
    if (aim == RK_AIM_MEMBER)
        pinning =
            (rk_pinning){SHORT_PIN, cost + size * SHORT_PIN, SHORT_PIN / 20, small ? 3 : INT_MAX};
    /* Where inequalities meet at a tangent, rounding lets the cost fall below its true minimum. So
     * close pins may fail. */
    rk_pinning closely = pinning;
    closely.max_cost = cost + size * fmin(5e-10, design->formulation->spec->gap / 20);
    return (close && pin_and_prove(member, design, local, point, &closely, watch)) ||
           ((loose || design->variable_count <= MEDIUM_SIZE) &&
            pin_and_prove(member, design, local, point, &pinning, watch)) ||
           ((!loose || design->variable_count > MEDIUM_SIZE) &&
            prove_with_room(member, design, local, point, pinning.max_cost, watch));
}

bool rk_prove_minimum(rk_member *member, const rk_design *design, rk_clearance clearance,
                      rk_aim aim, double *point, rk_watch *watch)
{
    rk_local *local = rk_design_local(design, clearance, watch);
    rk_local_select(local, RK_ROWS_ALL);
    bool proved = prove_at(member, design, local, aim, point, watch);
    if (!proved && clearance == RK_CLEARANCE_HAIR &&
        rk_has_strict_inequality(design->formulation)) {
        RK_SCOPED double *before = RK_CLONE(double, point, design->variable_count);
        rk_design_set_clearance(design, local, RK_CLEARANCE_NARROW);
        proved = rk_local_project(local, point, PATIENCE) &&
                 rk_vector_distance(point, before, design->variable_count) > 1e-10 &&
                 prove_at(member, design, local, aim, point, watch);
    }
    rk_local_free(local);
    return proved;
}

bool rk_prove_nearby(rk_member *member, const rk_design *design, rk_clearance clearance,
                     double *point, rk_watch *watch)
{
    rk_local *local = rk_design_local(design, clearance, watch);
    rk_point_sort_stages(design, local, point);
    const bool proved =
        pin_and_prove(member, design, local, point,
                      &(rk_pinning){SHORT_PIN, HUGE_VAL, SHORT_PIN, INT_MAX}, watch);
    rk_local_free(local);
    return proved;
}

bool rk_prove_given(rk_member *member, const rk_design *design, const double *given,
                    rk_watch *watch)
{
    const int n = design->variable_count;
    rk_local *local = rk_design_local(design, RK_CLEARANCE_HAIR, watch);
    RK_SCOPED double *point = RK_CLONE(double, given, n);
    rk_local_select(local, RK_ROWS_EQUATIONS | RK_ROWS_SECOND);
    const bool fits =
        rk_local_project(local, point, 2) &&
        rk_vector_distance(point, given, n) < ROUNDING * fmax(1, rk_vector_largest(given, n));
    rk_local_select(local, RK_ROWS_USUAL);
    const double cost = rk_local_cost(local, given);
    const bool proved =
        fits &&
        ((n <= MEDIUM_SIZE && prove_within(member, design, given, 1e-11, RK_EFFORT_USUAL, watch)) ||
         prove_within(member, design, given, 1e-11, RK_EFFORT_LONG, watch) ||
         prove_with_room(member, design, local, point, cost, watch));
    rk_local_free(local);
    return proved;
}
