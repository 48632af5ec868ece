/* From a numerical solution of a design to a proved scheme. */
#include "find/design/design.h"

#include "support/memory.h"

static const rk_pin_plan PLANS[] = {{RK_PINS_EARLY_NODES, true},
                                    {RK_PINS_EARLY_NODES, false},
                                    {RK_PINS_FREEST_NODES, false},
                                    {RK_PINS_NODES_ONLY, false}};
enum { PLAN_COUNT = RK_COUNT(PLANS) };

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

bool rk_design_prove(rk_proof *best, const rk_design *design, rk_local *local, const double *point,
                     const rk_pinning *pinning, rk_watch *watch)
{
    attempt attempts[PLAN_COUNT + 1]; /* the last has no plan, and is for where all others fail */
    int count = 0;
    bool proved = false;
    for (; count <= PLAN_COUNT && !rk_watch_expired(watch); count++) {
        if (proved && (degree_of(best) <= pinning->good_degree || count == PLAN_COUNT))
            break;
        attempt *next = &attempts[count];
        rk_model_init_copy(&next->model, &design->model);
        next->start = RK_CLONE(double, point, design->variable_count);
        const int pins = count < PLAN_COUNT ? rk_design_pin(&next->model, next->start, local,
                                                            pinning, PLANS[count])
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
    return proved;
}
