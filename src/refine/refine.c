#include "refine/refine.h"

#include "diagnose/diagnosis.h"
#include "existence/guess/recognise.h"
#include "existence/prove.h"
#include "interval/decimal.h"
#include "refine/guess/table_start.h"
#include "support/error.h"
#include "support/memory.h"

static const double MAX_MODEL_NODES = 3e6;
enum {
    MAX_REFINED_STAGES = 40,
    SPARE_DIGITS = 24, /* entries may need this many more than the conditions are to meet */
    SHORT_FRACTION_BITS = 20
};

/* Pins that move an entry by more than this many roundings are worth choosing again. */
static const double FAR = 64;
/* Below this rounding, a short entry that is wrong may pass for consistent at first. */
static const double FINE = 1e-14;

/* Whether the proved entry is at least (side 1) or at most (side -1) the bound. */
static bool lies_beside(const rk_proof *proof, rk_model *model, int index, const fmpq_t bound,
                        int side)
{
    const rk_node gap = rk_system_sub(&model->system, rk_model_entry(model, index),
                                      rk_system_constant(&model->system, bound));
    const int sign = rk_proof_sign(proof, model, gap);
    return sign == 0 || sign == side;
}

static bool is_inside(const rk_proof *proof, rk_table_model *table)
{
    const rk_tableau *tableau = table->tableau;
    const int s = tableau->stages;
    bool inside = proof->route != RK_ROUTE_NONE;
    for (int index = 0; inside && index < rk_entry_count(s); index++) {
        const rk_entry *entry = &tableau->entries[index], *own = &proof->tableau->entries[index];
        if (rk_model_entry(&table->model, index) == RK_NO_NODE ||
            (rk_index_is_node(s, index) && !tableau->has_nodes))
            continue;
        const bool interval = entry->kind == RK_ENTRY_INTERVAL;
        if (interval || rk_entry_is_rational(entry))
            inside = lies_beside(proof, &table->model, index,
                                 interval ? entry->lo : table->written + index, 1) &&
                     lies_beside(proof, &table->model, index,
                                 interval ? entry->hi : table->written + index, -1);
        else
            inside = entry->kind == RK_ENTRY_EXACT && own->kind == RK_ENTRY_EXACT &&
                     rk_field_equal_across(entry->value, &tableau->field, own->value,
                                           &proof->tableau->field);
    }
    return inside;
}

/* Returns the entry that is furthest from the table's. */
static int measure_distance(mpfr_ptr distance, const rk_tableau *moved, const rk_table_model *table,
                            mpfr_prec_t precision)
{
    const rk_tableau *tableau = table->tableau;
    const int s = tableau->stages, count = rk_entry_count(s);
    RK_MPFI_VECTOR(after, 2 * count, precision);
    mpfi_ptr before = after + count;
    rk_tableau_enclose(after, moved);
    rk_tableau_enclose(before, tableau);
    mpfr_set_zero(distance, 1);
    int furthest = 0;
    for (int index = 0; index < count; index++) {
        const rk_entry *entry = &tableau->entries[index], *own = &moved->entries[index];
        const bool unchanged =
            rk_entry_has_value(entry) && rk_entry_has_value(own) &&
            rk_field_equal_across(entry->value, &tableau->field, own->value, &moved->field);
        if (unchanged || (rk_index_is_node(s, index) && !tableau->has_nodes))
            continue;
        if (entry->kind == RK_ENTRY_INTERVAL)
            rk_mpfi_set_fmpq(before + index, table->written + index);
        mpfi_sub(after + index, after + index, before + index);
        mpfi_abs(after + index, after + index);
        if (mpfr_greater_p(&after[index].right, distance)) {
            mpfr_set(distance, &after[index].right, MPFR_RNDU);
            furthest = index;
        }
    }
    return furthest;
}

typedef struct {
    rk_proof proof;
    bool inside, near, accurate;
} outcome;

static void run(outcome *result, rk_table_model *table, const rk_table_start *guess,
                const rk_proof_options *options)
{
    rk_prove_from(&result->proof, &table->model, &guess->start, options);
    result->inside = table->has_intervals && is_inside(&result->proof, table);
    result->accurate = result->proof.route != RK_ROUTE_NONE || result->proof.polished;
    MPFR_DECL_INIT(distance, 32);
    measure_distance(distance, result->proof.tableau, table, rk_proof_precision(options));
    result->near = mpfr_get_d(distance, MPFR_RNDZ) <= FAR * guess->rounding;
}

static int merit(const outcome *result)
{
    return 8 * result->accurate + 4 * result->inside + 2 * (result->proof.route != RK_ROUTE_NONE) +
           result->near;
}

static void run_again(outcome *best, rk_table_model *table, rk_table_start *guess,
                      const rk_proof_options *options)
{
    if (rk_watch_expired(options->watch))
        return;
    outcome other;
    run(&other, table, guess, options);
    if (merit(&other) > merit(best)) {
        const outcome worse = *best;
        *best = other;
        other = worse;
    }
    rk_proof_clear(&other.proof);
}

/* Pins that keep the field small come first, and then those that keep the scheme close. Short
 * entries are given up only where they leave no solution. */
static void find_scheme(outcome *best, rk_table_model *table, rk_table_start *guess,
                        const rk_proof_options *options)
{
    run(best, table, guess, options);
    if (!best->accurate && guess->rounding < FINE) {
        for (int v = 0; v < guess->start.count; v++)
            guess->start.values[v].firm = false;
        run_again(best, table, guess, options);
    }
    const bool content =
        table->has_intervals ? best->inside : best->near || best->proof.route != RK_ROUTE_NONE;
    guess->start.steady = true;
    if (!content && best->proof.pinned > 0)
        run_again(best, table, guess, options);
}

/* A short fraction stays one. A value that is near one by chance fails the check of residuals. */
static void round_entry(rk_tableau *rounded, int index, mpfi_srcptr value, int digits)
{
    RK_FMPQ(number);
    if (rk_recognise_rational(number, &value->left, mpfi_get_prec(value) - 48) &&
        (long)fmpz_bits(fmpq_denref(number)) <= FLINT_MAX(SHORT_FRACTION_BITS, digits)) {
        rk_tableau_set_rational(rounded, index, number);
    } else {
        rk_fmpq_set_mpfr(number, &value->left);
        const int place = (int)rk_decimal_exponent(number) + 1 - digits;
        rk_decimal_round(number, number, digits, MPFR_RNDN);
        rk_tableau_set_decimal(rounded, index, number, place);
    }
}

static void measure_residual(mpfr_ptr residual, const rk_tableau *tableau, const rk_model *model,
                             mpfr_prec_t precision)
{
    const int count = rk_entry_count(model->stages), variables = model->system.variable_count;
    RK_MPFI_VECTOR(entries, count + variables, precision);
    mpfi_ptr box = entries + count;
    rk_tableau_enclose(entries, tableau);
    for (int index = 0; index < count; index++) {
        const rk_node node = rk_model_entry(model, index);
        const int v = node == RK_NO_NODE ? -1 : rk_system_variable_index(&model->system, node);
        if (v >= 0)
            mpfi_set(box + v, entries + index);
    }
    rk_model_residual(residual, model, box, true);
}

/* The residual is bounded both with the nodes as rounded, and with the row sums. */
static rk_tableau *round_scheme(mpfr_ptr residual, mpfi_srcptr entries, const rk_model *model,
                                int digits)
{
    rk_tableau *rounded = rk_tableau_new(model->stages);
    for (int index = 0; index < rk_entry_count(model->stages); index++)
        if (rk_model_entry(model, index) != RK_NO_NODE)
            round_entry(rounded, index, entries + index, digits);
    rk_tableau *summed = rk_tableau_copy(rounded);
    rk_tableau_sum_rows(summed);
    MPFR_DECL_INIT(other, DBL_MANT_DIG);
    measure_residual(residual, rounded, model, mpfi_get_prec(entries));
    measure_residual(other, summed, model, mpfi_get_prec(entries));
    mpfr_max(residual, residual, other, MPFR_RNDU);
    rk_tableau_free(summed);
    return rounded;
}

/* Rounds to as few digits as meet the conditions to the digits asked for, if any do. */
static void round_result(rk_refinement *result, const rk_tableau *scheme, const rk_model *model)
{
    const int count = rk_entry_count(model->stages), most = result->digits + SPARE_DIGITS;
    RK_MPFI_VECTOR(entries, count, rk_bits_for_digits(most));
    rk_tableau_enclose(entries, scheme);
    MPFR_DECL_INIT(excess, 32);
    for (int digits = result->digits; !result->refined && digits <= most;) {
        rk_tableau *rounded = round_scheme(result->residual, entries, model, digits);
        mpfr_log10(excess, result->residual, MPFR_RNDU);
        mpfr_add_si(excess, excess, result->digits, MPFR_RNDU);
        if (mpfr_sgn(excess) <= 0) {
            result->refined = rounded;
        } else {
            rk_tableau_free(rounded);
            digits += (int)ceil(fmin(mpfr_get_d(excess, MPFR_RNDU), SPARE_DIGITS + 1));
        }
    }
}

/* The analysis has found both orders. */
static bool is_exact_as_written(const rk_refinement *result, const rk_analysis *analysis)
{
    return !result->has_intervals && analysis->exact[RK_ROW_B].order >= result->order &&
           analysis->exact[RK_ROW_EMBEDDED].order >= result->embedded_order;
}

static void take_as_written(rk_refinement *result, const rk_tableau *tableau)
{
    rk_tableau *copy = result->proved = rk_tableau_copy(tableau);
    const bool collocation = rk_tableau_has_kind(copy, RK_ENTRY_COLLOCATION);
    result->existence = collocation ? RK_EXISTENCE_COLLOCATION : RK_EXISTENCE_EXACT;
    for (int index = 0; index < rk_entry_count(copy->stages); index++)
        if (copy->entries[index].kind == RK_ENTRY_DECIMAL)
            rk_tableau_set_exact(copy, index, tableau->entries[index].value);
    if (!rk_tableau_is_collocation(copy))
        rk_tableau_sum_rows(copy);
}

static int count_kept(const rk_table_model *table, const rk_table_start *guess,
                      const rk_tableau *refined)
{
    RK_FMPQ(value);
    int kept = 0;
    for (int index = 0; index < rk_entry_count(refined->stages); index++) {
        const rk_node node = rk_model_entry(&table->model, index);
        const int v =
            node == RK_NO_NODE ? -1 : rk_system_variable_index(&table->model.system, node);
        fmpq_poly_get_coeff_fmpq(value, refined->entries[index].value, 0);
        kept += v >= 0 && guess->start.values[v].firm &&
                fmpq_equal(value, &guess->start.values[v].value);
    }
    return kept;
}

static rk_existence existence_of(rk_route route)
{
    return route == RK_ROUTE_EXACT         ? RK_EXISTENCE_EXACT
           : route == RK_ROUTE_COLLOCATION ? RK_EXISTENCE_COLLOCATION
           : route == RK_ROUTE_KRAWCZYK    ? RK_EXISTENCE_KRAWCZYK
                                           : RK_EXISTENCE_UNPROVED;
}

static void search(rk_refinement *result, rk_table_model *table, rk_table_start *guess,
                   const rk_proof_options *options)
{
    outcome found;
    find_scheme(&found, table, guess, options);
    round_result(result, found.proof.tableau, &table->model);
    result->pinned = found.proof.pinned;
    if (result->refined && found.proof.route != RK_ROUTE_NONE) {
        result->existence = existence_of(found.proof.route);
        result->inside = found.inside;
        result->proved = found.proof.tableau;
        found.proof.tableau = NULL;
    }
    rk_proof_clear(&found.proof);
}

static void label(rk_tableau *scheme, const rk_refinement *result)
{
    if (!scheme)
        return;
    rk_tableau_set_name(scheme, result->name);
    scheme->order = result->order;
    scheme->embedded_order = result->embedded_order;
}

static void refine(rk_refinement *result, const rk_analysis *analysis)
{
    const rk_tableau *tableau = analysis->tableau;
    rk_table_model table;
    rk_table_start guess;
    const bool as_written = is_exact_as_written(result, analysis);
    rk_table_model_init(&table, tableau, result->order, result->embedded_order, as_written);
    rk_table_start_init(&guess, &table);
    /* A point must be known to more digits than an interval has, to be placed inside it. */
    const int written = result->has_intervals ? table.digits : 0;
    const rk_proof_options options = {.digits = FLINT_MAX(result->digits, written) + SPARE_DIGITS,
                                      .watch = analysis->pool->watch};
    if (as_written) {
        take_as_written(result, tableau);
        round_result(result, result->proved, &table.model);
    } else if (!guess.faulty) {
        search(result, &table, &guess, &options);
    }
    if (result->refined) {
        const rk_tableau *scheme = result->proved ? result->proved : result->refined;
        const int digits = FLINT_MAX(options.digits, table.digits + SPARE_DIGITS);
        if (!as_written || !rk_tableau_has_kind(tableau, RK_ENTRY_COLLOCATION))
            result->furthest =
                measure_distance(result->distance, scheme, &table, rk_bits_for_digits(digits));
        result->zeros = table.zeros;
        result->short_entries = count_kept(&table, &guess, result->refined);
        result->equal_diagonal = table.equal_diagonal;
        result->stiffly_accurate = table.stiffly_accurate;
    }
    label(result->refined, result);
    label(result->proved, result);
    rk_table_start_clear(&guess);
    rk_table_model_clear(&table);
}

static rk_status choose_orders(rk_refinement *result, rk_analysis *analysis, rk_error *error)
{
    const rk_tableau *tableau = analysis->tableau;
    if (tableau->stages > MAX_REFINED_STAGES)
        return RK_FAIL(error, "a table of %d stages is too large to refine; the limit is %d",
                       tableau->stages, MAX_REFINED_STAGES);
    const int claim = FLINT_MAX(tableau->order, tableau->embedded_order);
    if (claim <= RK_MAX_TREE_ORDER &&
        (claim == 0 || rk_table_model_size(tableau, claim) <= MAX_MODEL_NODES)) {
        rk_choose_reading(analysis);
        result->met_order = rk_analysis_order(analysis, RK_ROW_B).order;
        result->met_embedded_order = rk_analysis_order(analysis, RK_ROW_EMBEDDED).order;
    }
    result->order = FLINT_MAX(result->met_order, tableau->order);
    if (tableau->has_embedded)
        result->embedded_order = FLINT_MAX(result->met_embedded_order, tableau->embedded_order);
    const int highest = FLINT_MAX(result->order, result->embedded_order);
    if (rk_watch_expired(analysis->pool->watch))
        return RK_UNDECIDED;
    if (result->order == 0)
        return RK_FAIL(error, "the table meets no order condition, so there is nothing to refine; "
                              "state the order that it should have");
    if (highest > RK_MAX_TREE_ORDER || rk_table_model_size(tableau, highest) > MAX_MODEL_NODES)
        return RK_FAIL(error,
                       "order %d with %d stages is too large to refine; the limit is about order "
                       "12 with 25 stages",
                       highest, tableau->stages);
    return RK_OK;
}

rk_status rk_refinement_new(rk_refinement **refinement, const rk_tableau *tableau, int digits,
                            rk_watch *watch, rk_error *error)
{
    *refinement = NULL;
    if (digits < 1 || digits > RK_MAX_DIGITS)
        return RK_FAIL(error, "a table is refined to between 1 and %d digits, not %d",
                       RK_MAX_DIGITS, digits);
    rk_refinement *result = RK_NEW(rk_refinement, 1);
    *result = (rk_refinement){.name = rk_clone_string(tableau->name),
                              .digits = digits,
                              .stages = tableau->stages,
                              .has_intervals = rk_tableau_has_kind(tableau, RK_ENTRY_INTERVAL)};
    mpfr_inits2(DBL_MANT_DIG, result->distance, result->residual, (mpfr_ptr)NULL);
    mpfr_set_zero(result->distance, 1);
    rk_analysis analysis = rk_analysis_new(tableau, NULL, watch);
    rk_status status = choose_orders(result, &analysis, error);
    if (status == RK_OK)
        refine(result, &analysis);
    rk_analysis_free(&analysis);
    if (status == RK_BAD_INPUT) {
        rk_refinement_free(result);
    } else {
        result->stopped = rk_watch_reason(watch) != RK_RUNNING;
        status = result->refined ? RK_OK : RK_UNDECIDED;
        *refinement = result;
    }
    return status;
}

void rk_refinement_free(rk_refinement *refinement)
{
    if (!refinement)
        return;
    rk_tableau_free(refinement->refined);
    rk_tableau_free(refinement->proved);
    mpfr_clears(refinement->distance, refinement->residual, (mpfr_ptr)NULL);
    free(refinement->name);
    free(refinement->report);
    free(refinement->json);
    free(refinement);
}
