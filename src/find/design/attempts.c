/* From a numerical solution of a guide to a proved member. */
#include "find/design/design.h"

#include "find/result/stability.h"
#include "support/memory.h"
#include "tableau/tableau.h"

typedef struct {
    rk_model model; /* the guide's, with the pins as bounds */
    double *start;
    int pins;
} attempt;

/* The model gains the nodes of the cost. */
static void enclose_cost(rk_member *member, rk_model *model, const rk_formulation *formulation)
{
    const rk_cost cost = rk_formulation_ranking(formulation, model);
    mpfi_init2(member->cost, rk_bits_for_digits(formulation->spec->digits));
    if (cost.is_norm) {
        const rk_node square = rk_system_dot(&model->system, cost.terms, cost.terms, cost.count);
        rk_proof_enclose(member->cost, &member->proof, model, square);
        mpfi_abs(member->cost, member->cost);
        mpfi_sqrt(member->cost, member->cost);
    } else {
        rk_proof_enclose(member->cost, &member->proof, model, cost.terms[0]);
    }
    free(cost.terms);
}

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

/* The pins narrow the bounds, so a point that fits the attempt's model fits the formulation's. */
static bool prove_attempt(rk_proof *proof, const attempt *pinned, const rk_formulation *formulation,
                          const rk_proof_options *options)
{
    const bool proved = rk_prove(proof, &pinned->model, pinned->start, options) &&
                        proof->fit == RK_FIT_INSIDE &&
                        rk_properties_hold(formulation, proof) == RK_OK;
    proof->pinned += pinned->pins;
    if (!proved)
        rk_proof_clear(proof);
    return proved;
}

static int degree_of(const rk_proof *proof)
{
    return proof->route == RK_ROUTE_KRAWCZYK ? INT_MAX : rk_field_degree(&proof->tableau->field);
}

bool rk_guide_prove(rk_member *member, const rk_guide *guide, rk_local *local, const double *point,
                    const rk_pinning *pinning, rk_watch *watch)
{
    attempt attempts[RK_PLAN_NOTHING + 1];
    int count = 0, best = -1;
    for (; count <= RK_PLAN_NOTHING && !rk_watch_expired(watch); count++) {
        if (best >= 0 &&
            (degree_of(&member->proof) <= pinning->good_degree || count == RK_PLAN_NOTHING))
            break;
        attempt *next = &attempts[count];
        rk_model_init_copy(&next->model, &guide->model);
        next->start = RK_CLONE(double, point, guide->variable_count);
        next->pins =
            rk_guide_pin(&next->model, next->start, guide, local, pinning, (rk_pin_plan)count);
        bool repeated = false;
        for (int k = 0; k < count; k++)
            repeated |= same_pins(&attempts[k], next);
        const rk_proof_options options = {
            .pin_distance = pinning->blind_distance,
            .digits = guide->formulation->spec->digits,
            .watch = watch,
            .effort = count == 0 && next->pins == 0 ? RK_EFFORT_USUAL : RK_EFFORT_QUICK};
        rk_proof proof;
        if (repeated || !prove_attempt(&proof, next, guide->formulation, &options))
            continue;
        if (best >= 0 && degree_of(&proof) >= degree_of(&member->proof)) {
            rk_proof_clear(&proof);
            continue;
        }
        if (best >= 0)
            rk_proof_clear(&member->proof);
        member->proof = proof;
        best = count;
    }
    if (best >= 0)
        enclose_cost(member, &attempts[best].model, guide->formulation);
    for (int k = 0; k < count; k++) {
        rk_model_clear(&attempts[k].model);
        free(attempts[k].start);
    }
    return best >= 0;
}

void rk_member_clear(rk_member *member)
{
    rk_proof_clear(&member->proof);
    mpfi_clear(member->cost);
}
