#include "analysis/analysis.h"

#include "analysis/node_polynomial.h"
#include "analysis/order/balls.h"
#include "analysis/order/conditions.h"
#include "analysis/repair.h"

enum { NORM_BITS = 192, SURELY_ROUNDED_DIGITS = 6, CLEAR_MARGIN = 50 };

static rk_order exact_order(rk_study *study, rk_row row, int limit)
{
    if (!study->by_polynomial || row != RK_ROW_B)
        return rk_conditions_exact_order(&study->written, row, limit);
    const int order = rk_collocation_order(study->tableau->node_polynomial);
    return (rk_order){.order = order < limit ? order : limit, .exact = true, .sharp = true};
}

static rk_order order_in_box(rk_study *study, const rk_method *box, rk_row row, rk_order exact,
                             long double tolerance, rk_climb *climb)
{
    if (study->by_polynomial && row == RK_ROW_B)
        return exact;
    /* No quadrature on s nodes has an order above 2s. */
    const int limit = 2 * box->stages;
    rk_balls *balls = rk_balls_new(box, study->pool.precision);
    *climb = rk_balls_climb(balls, row, limit, tolerance);
    rk_balls_free(balls);
    if (!climb->sharp && climb->order < limit &&
        !rk_order_in_reach(climb->order + 1, box->stages)) {
        const rk_order_range range = rk_conditions_simplified(box, row, limit, RK_POSSIBLE);
        climb->order = range.order > climb->order ? range.order : climb->order;
        climb->sharp = climb->order == range.most;
    }
    const bool sharp = climb->sharp || climb->order == limit;
    if (climb->order <= exact.order || study->known)
        return (rk_order){.order = exact.order,
                          .exact = exact.order > 0,
                          .sharp = sharp && climb->order == exact.order};
    if (!rk_method_is_exact(&study->written))
        climb->worst = climb->bound;
    return (rk_order){
        .order = climb->order, .sharp = sharp, .worst_residual = (double)climb->worst};
}

/* What the table amounts to under one assumption about its rounding. */
typedef struct {
    rk_rounding rounding;
    rk_method box;
    rk_order order[2];
    rk_climb climb[2];
    int faulty_lines;
} reading;

static reading read_with(rk_study *study, rk_rounding rounding, const rk_order *exact)
{
    reading r = {.rounding = rounding,
                 .box = rk_rounding_widen(&rounding, study->tableau, &study->written)};
    long double tolerance = RK_LARGEST_ROUNDING_RESIDUAL;
    if (rounding.doubt > 0)
        tolerance = fminl(tolerance, rk_rounding_excuse(&rounding, study->tableau));
    for (int row = 0; row < rk_method_rows(&r.box); row++)
        r.order[row] =
            rk_method_is_exact(&r.box)
                ? exact[row]
                : order_in_box(study, &r.box, (rk_row)row, exact[row], tolerance, r.climb + row);
    r.faulty_lines = rk_method_faulty_lines(NULL, &r.box);
    return r;
}

static bool explains_more(const reading *next, const reading *current)
{
    return next->order[0].order > current->order[0].order ||
           next->order[1].order > current->order[1].order ||
           next->faulty_lines < current->faulty_lines;
}

/* Whether a change is more than the entry's own last digit, and stands clear of the rounding. */
static bool is_misprint(const rk_study *study, const rk_rounding *rounding, const rk_change *change)
{
    const rk_entry *entry = study->tableau->entries + change->index;
    const rk_scalar *written = study->written.entries + change->index;
    rk_scalar *difference = rk_scalars(written->pool, 1);
    rk_scalar_sub(difference, change->value, written);
    const long double size = fabsl(rk_scalar_approximate(difference));
    return size > CLEAR_MARGIN * rk_rounding_radius_at(rounding, rk_scalar_approximate(written)) &&
           (entry->kind != RK_ENTRY_DECIMAL || size > 0.99L * powl(10, entry->place));
}

/* A small error in one entry is a misprint. Small errors everywhere are rounding. */
static bool misprint_explains(rk_study *study, const reading *next, const reading *current)
{
    const rk_repair_request request = {.tableau = study->tableau,
                                       .written = &study->written,
                                       .box = &current->box,
                                       .rounding = &current->rounding,
                                       .target = {next->order[0].order, next->order[1].order},
                                       .scope = RK_SCOPE_MISPRINT};
    rk_repair repair = rk_repair_find(&request);
    bool explained = false;
    for (int k = 0; k < repair.count; k++)
        explained = explained || is_misprint(study, &current->rounding, repair.changes + k);
    if (explained) {
        study->suspected[0] = request.target[0];
        study->suspected[1] = request.target[1];
    }
    rk_repair_clear(&repair);
    return explained;
}

/* Tables are often less accurate than their digits: grant the least doubt that accounts for it. */
static reading doubt_digits(rk_study *study, const reading *tight, const rk_order *exact)
{
    rk_rounding rounding = tight->rounding;
    const long double excuse = rk_rounding_excuse(&rounding, study->tableau);
    bool near_miss = tight->faulty_lines > 0;
    for (int row = 0; row < 2; row++)
        near_miss = near_miss || (tight->climb[row].sharp && tight->climb[row].miss <= excuse);
    if (!near_miss)
        return *tight;
    const int most = rounding.doubt = rk_rounding_most_doubt(&rounding);
    const reading loosest = read_with(study, rounding, exact);
    if (!explains_more(&loosest, tight) || misprint_explains(study, &loosest, tight))
        return *tight;
    for (rounding.doubt = 1; rounding.doubt < most; rounding.doubt += 1 + rounding.doubt / 8) {
        const int mark = rk_pool_mark(&study->pool);
        const reading r = read_with(study, rounding, exact);
        if (!explains_more(&loosest, &r))
            return r;
        rk_pool_release(&study->pool, mark);
    }
    return loosest;
}

static reading choose_reading(rk_study *study, rk_rounding rounding, const rk_order *exact)
{
    const reading literal = read_with(study, (rk_rounding){0}, exact);
    const bool by_chance =
        exact[0].order <= RK_HIGHEST_CHANCE_ORDER ||
        (study->written.has_embedded && exact[1].order <= RK_HIGHEST_CHANCE_ORDER);
    if (rounding.kind == RK_ROUNDING_FRACTIONS && !by_chance)
        return literal;
    const reading tight = read_with(study, rounding, exact);
    if (rounding.kind == RK_ROUNDING_FRACTIONS)
        return explains_more(&tight, &literal) && !misprint_explains(study, &tight, &literal)
                   ? tight
                   : literal;
    const reading best = doubt_digits(study, &tight, exact);
    const bool looks_rounded = by_chance && rounding.digits >= SURELY_ROUNDED_DIGITS;
    return looks_rounded || explains_more(&best, &literal) ? best : literal;
}

static void judge_rounding(rk_study *study, rk_rounding rounding)
{
    rk_order exact[2] = {{0}};
    for (int row = 0; row < rk_method_rows(&study->written); row++)
        exact[row] = exact_order(study, (rk_row)row, 2 * study->written.stages + 1);
    reading chosen = choose_reading(study, rounding, exact);
    if (rk_watch_expired(study->pool.watch)) {
        /* A reading that was cut short may have lost to a stricter one. */
        chosen.rounding = rounding;
        chosen.box = rk_rounding_widen(&rounding, study->tableau, &study->written);
        chosen.order[0].sharp = chosen.order[1].sharp = false;
    }
    study->rounding = chosen.rounding;
    study->box = chosen.box;
    for (int row = 0; row < rk_method_rows(&study->written); row++) {
        study->order[row] = chosen.order[row];
        study->worst[row] = chosen.order[row].exact ? 0 : chosen.climb[row].worst;
        study->judged[row] = true;
    }
}

static void study_read(rk_study *study, const rk_tableau *tableau, const rk_known *known,
                       rk_watch *watch)
{
    *study = (rk_study){.tableau = tableau, .known = known};
    rk_pool_init(&study->pool, &tableau->field, rk_method_precision(tableau), watch);
    study->box = study->written = rk_method_read(&study->pool, tableau);
    study->by_polynomial = rk_tableau_has_kind(tableau, RK_ENTRY_COLLOCATION);
}

void rk_study_init(rk_study *study, const rk_tableau *tableau, const rk_known *known,
                   rk_watch *watch)
{
    study_read(study, tableau, known, watch);
    if (known)
        return;
    const rk_rounding rounding = rk_rounding_of(tableau);
    if (rounding.kind != RK_ROUNDING_NONE)
        judge_rounding(study, rounding);
    else if (rk_tableau_has_kind(tableau, RK_ENTRY_DECIMAL))
        study->box = rk_rounding_widen(&rounding, tableau, &study->written);
}

void rk_study_clear(rk_study *study)
{
    rk_pool_clear(&study->pool);
}

/* Stage order q gives order q. */
static int known_order(const rk_known *known, rk_row row)
{
    if (!known)
        return 0;
    if (row == RK_ROW_EMBEDDED)
        return known->embedded_order;
    return known->order > known->stage_order ? known->order : known->stage_order;
}

rk_order rk_study_order(rk_study *study, rk_row row)
{
    if (study->judged[row] || (int)row >= rk_method_rows(&study->written))
        return study->order[row];
    rk_order order = exact_order(study, row, 2 * study->written.stages + 1);
    if (!order.sharp && !rk_method_is_exact(&study->box)) {
        const int given = known_order(study->known, row);
        rk_climb climb;
        order.order = given > order.order ? given : order.order;
        order = order_in_box(study, &study->box, row, order, RK_LARGEST_ROUNDING_RESIDUAL, &climb);
        study->worst[row] = order.exact ? 0 : climb.worst;
    }
    study->judged[row] = true;
    return study->order[row] = order;
}

void rk_study_blur(rk_study *study, double uncertainty)
{
    if (uncertainty == 0)
        return;
    rk_study_order(study, RK_ROW_B);
    rk_study_order(study, RK_ROW_EMBEDDED);
    rk_method box = rk_method_copy(&study->box);
    for (int k = 0; k < rk_index_c(box.stages, 0); k++)
        if (!rk_scalar_is_zero(box.entries + k))
            rk_scalar_widen(box.entries + k, (long double)rk_up(uncertainty));
    study->written = study->box = box;
    study->by_polynomial = false;
    study->uncertainty = uncertainty;
}

bool rk_study_is_exact(const rk_study *study)
{
    return study->by_polynomial ||
           rk_scalars_are_exact(study->box.entries, rk_index_c(study->box.stages, 0));
}

bool rk_study_norms(rk_norms *norms, rk_study *study, rk_row row, int order)
{
    rk_balls *balls = rk_balls_new(&study->written, NORM_BITS);
    const bool done = rk_balls_norms(norms, balls, row, order);
    rk_balls_free(balls);
    return done;
}

int rk_exact_order(const rk_tableau *tableau, rk_row row, int limit, rk_watch *watch)
{
    rk_study study;
    study_read(&study, tableau, NULL, watch);
    const int order = exact_order(&study, row, limit).order;
    rk_study_clear(&study);
    return order;
}

int rk_exact_stage_order(const rk_tableau *tableau)
{
    rk_study study;
    study_read(&study, tableau, NULL, NULL);
    const int s = tableau->stages;
    const int order =
        study.by_polynomial ? s : rk_conditions_stage_order(&study.written, 2 * s, RK_PROVED);
    rk_study_clear(&study);
    return order;
}

rk_order rk_order_of(const rk_tableau *tableau, rk_row row, const rk_known *known, rk_watch *watch)
{
    rk_study study;
    rk_study_init(&study, tableau, known, watch);
    const rk_order order = rk_study_order(&study, row);
    rk_study_clear(&study);
    return order;
}

bool rk_error_norms(rk_norms *norms, const rk_tableau *tableau, rk_row row, int order,
                    rk_watch *watch)
{
    rk_study study;
    study_read(&study, tableau, NULL, watch);
    const bool done = rk_study_norms(norms, &study, row, order);
    rk_study_clear(&study);
    return done;
}
