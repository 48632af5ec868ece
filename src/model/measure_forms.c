#include "model/measure_forms.h"

#include "support/memory.h"

enum { SAMPLES = 8 };

typedef struct {
    rk_measure_form *form;
    rk_model *model;
    rk_system *system;
    const rk_spec *spec;
    rk_node value;
    int capacity;
} builder;

static void add_term(builder *made, rk_node term)
{
    RK_RESERVE(made->form->terms, made->capacity, made->form->count + 1);
    made->form->terms[made->form->count++] = term;
}

/* value - x and value + x */
static void add_both_sides(builder *made, rk_node value, rk_node x)
{
    add_term(made, rk_system_sub(made->system, value, x));
    add_term(made, rk_system_add(made->system, value, x));
}

static rk_node square(rk_system *system, rk_node x)
{
    return rk_system_mul(system, x, x);
}

/* value^2 bottom - top, for the squares of two norms. */
static void balance_squares(builder *made, rk_node top, rk_node bottom)
{
    rk_system *system = made->system;
    made->form->balance =
        rk_system_sub(system, rk_system_mul(system, square(system, made->value), bottom), top);
}

static void form_norm(builder *made, const rk_node *weights, int order, rk_residual_scale scale)
{
    rk_system *system = made->system;
    const fmpq *constant = rk_system_constant_value(system, made->value);
    RK_FMPQ(size);
    fmpq_set_si(size, 1, rk_error_unit(order));
    fmpq_pow_si(size, constant && !fmpq_is_zero(constant) ? constant : size, -2);
    const rk_node factor = rk_system_constant(system, size);
    const rk_node norm = rk_model_squared_norm(made->model, weights, NULL, order + 1, scale);
    balance_squares(made, rk_system_mul(system, factor, norm), factor);
    add_term(made, made->form->balance);
}

static void form_estimator(builder *made, const rk_node *less)
{
    rk_model *model = made->model;
    const int order = model->embedded_order;
    const rk_node factor =
        square(made->system, rk_system_fraction(made->system, (slong)rk_error_unit(order), 1));
    const rk_node top =
        rk_model_squared_norm(model, model->b_embedded, less, order + 2, RK_RESIDUAL_BY_SYMMETRY);
    const rk_node bottom =
        rk_model_squared_norm(model, model->b_embedded, NULL, order + 1, RK_RESIDUAL_BY_SYMMETRY);
    made->form->divisor = rk_system_mul(made->system, factor, bottom);
    balance_squares(made, rk_system_mul(made->system, factor, top), made->form->divisor);
    add_term(made, made->form->balance);
}

static void form_size(builder *made)
{
    RK_SCOPED bool *seen = RK_NEW(bool, made->system->variable_count);
    add_term(made, made->value);
    for (int index = 0; index < rk_entry_count(made->model->stages); index++) {
        const rk_node entry = rk_model_entry(made->model, index);
        const int v = entry == RK_NO_NODE ? -1 : rk_system_variable_index(made->system, entry);
        if (v >= 0 && !seen[v])
            add_both_sides(made, made->value, entry);
        if (v >= 0)
            seen[v] = true;
    }
}

static void form_ratios(builder *made, bool least)
{
    int count;
    RK_SCOPED rk_node *misses = rk_model_residuals(&count, made->model, made->model->b,
                                                   made->model->order + 1, RK_RESIDUAL_RELATIVE);
    const rk_node allowed =
        rk_system_sub(made->system, made->value, rk_system_fraction(made->system, 1, 1));
    for (int k = 0; k < count; k++)
        add_term(made, least ? rk_system_sub(made->system, misses[k], allowed)
                             : rk_system_sub(made->system, allowed, misses[k]));
}

static void form_infinity(builder *made, rk_row row)
{
    rk_system *system = made->system;
    rk_stability_model r;
    rk_stability_build(&r, made->model, made->spec, row);
    /* Poles lie about `stages` from 0, which puts q near 1. */
    const rk_node scale = rk_system_pow(
        system, rk_system_fraction(system, made->model->stages, RK_STABILITY_UNIT), r.degree);
    const rk_node p = rk_system_mul(system, scale, r.numerator[r.degree]);
    const rk_node q = rk_system_mul(system, scale, r.denominator[r.degree]);
    made->form->divisor = square(system, q);
    add_both_sides(made, rk_system_mul(system, made->value, made->form->divisor),
                   rk_system_mul(system, p, q));
    balance_squares(made, square(system, p), made->form->divisor);
}

/* The curve is f(scale u). */
static void set_curve(rk_form_curve *curve, rk_system *system, const rk_node *f, int length,
                      rk_node scale)
{
    for (curve->length = 0; curve->length < length; curve->length++)
        curve->coefficients[curve->length] =
            rk_system_mul(system, f[curve->length], rk_system_pow(system, scale, curve->length));
}

static void form_interval(builder *made, bool real)
{
    rk_system *system = made->system;
    const int s = made->model->stages;
    const rk_node end =
        rk_system_mul(system, made->value, rk_system_fraction(system, 1, RK_STABILITY_UNIT));
    rk_stability_model r;
    rk_stability_build(&r, made->model, made->spec, RK_ROW_B);
    if (!real) {
        rk_stability_find_excess(&r, system, made->model->order, s);
        set_curve(made->form->curves, system, r.excess, r.excess_length, square(system, end));
        return;
    }
    rk_node below[RK_SPEC_MAX_STAGES + 1], above[RK_SPEC_MAX_STAGES + 1];
    for (int k = 0; k <= s; k++) {
        below[k] = rk_system_sub(system, r.denominator[k], r.numerator[k]);
        above[k] = rk_system_add(system, r.denominator[k], r.numerator[k]);
    }
    set_curve(&made->form->curves[0], system, below + 1, s, end);
    set_curve(&made->form->curves[1], system, above, s + 1, end);
}

/* The entries of (I + rK)^-1 (K 1), by forward substitution, each row times the pivots so far. */
static void form_monotonicity(builder *made)
{
    rk_system *system = made->system;
    const rk_model *model = made->model;
    const int s = model->stages;
    const rk_node one = rk_system_fraction(system, 1, 1);
    rk_node solved[RK_SPEC_MAX_STAGES + 1];
    for (int column = 0; column <= s; column++)
        for (int i = 0; i <= s; i++) {
            const rk_node *row = i < s ? &model->a[i * s] : model->b;
            solved[i] = column < s ? row[column] : one;
            for (int j = 0; j < i; j++) {
                const rk_node pivot = rk_system_add(
                    system, one, rk_system_mul(system, made->value, model->a[j * s + j]));
                const rk_node share = rk_system_mul(system, made->value, row[j]);
                solved[i] = rk_system_sub(system, rk_system_mul(system, solved[i], pivot),
                                          rk_system_mul(system, share, solved[j]));
            }
            add_term(made, solved[i]);
        }
}

void rk_measure_form_init(rk_measure_form *form, rk_model *model, const rk_spec *spec,
                          rk_measure measure, rk_node value)
{
    *form = (rk_measure_form){.divisor = RK_NO_NODE, .balance = RK_NO_NODE, .terms_decide = true};
    builder made = {form, model, &model->system, spec, value, 0};
    switch (measure) {
    case RK_MEASURE_ERROR:
    case RK_MEASURE_RESIDUAL:
        form_norm(&made, model->b, model->order,
                  measure == RK_MEASURE_ERROR ? RK_RESIDUAL_BY_SYMMETRY : RK_RESIDUAL_PLAIN);
        break;
    case RK_MEASURE_EMBEDDED_ERROR:
        form_norm(&made, model->b_embedded, model->embedded_order, RK_RESIDUAL_BY_SYMMETRY);
        break;
    case RK_MEASURE_ESTIMATOR_B:
    case RK_MEASURE_ESTIMATOR_C:
        form_estimator(&made, measure == RK_MEASURE_ESTIMATOR_C ? model->b : NULL);
        break;
    case RK_MEASURE_MAX_COEFFICIENT:
        form_size(&made);
        break;
    case RK_MEASURE_R_INFINITY:
    case RK_MEASURE_EMBEDDED_R_INFINITY:
        form_infinity(&made, rk_measure_about(measure)->row);
        break;
    case RK_MEASURE_LEAST_RATIO:
    case RK_MEASURE_GREATEST_RATIO:
        form_ratios(&made, measure == RK_MEASURE_LEAST_RATIO);
        break;
    case RK_MEASURE_SSP: /* a reducible table may have a larger radius than its terms allow */
        form->terms_decide = false;
        form_monotonicity(&made);
        break;
    default:
        form->terms_decide = false;
        form_interval(&made, measure == RK_MEASURE_REAL_INTERVAL);
    }
}

void rk_measure_form_clear(rk_measure_form *form)
{
    free(form->terms);
}

rk_node rk_form_curve_at(rk_system *system, const rk_form_curve *curve, int numerator,
                         int denominator)
{
    return rk_system_horner(system, curve->coefficients, curve->length,
                            rk_system_fraction(system, numerator, (ulong)denominator));
}

int rk_limit_side(const rk_limit *limit)
{
    if (limit->requirement == RK_IS_ZERO || limit->requirement == RK_IS_NONZERO)
        return 0;
    return rk_measure_about(limit->measure)->more_is_better ? -limit->sign : limit->sign;
}

/* The measure is to be 0, where it cannot be less. */
static bool vanishes(const rk_limit *limit, const rk_system *system)
{
    return rk_measure_about(limit->measure)->of_implicit &&
           rk_system_is_zero(system, limit->value) &&
           (limit->requirement == RK_IS_ZERO ||
            (limit->requirement == RK_IS_NON_NEGATIVE && limit->sign > 0));
}

bool rk_limit_is_in_model(const rk_limit *limit, const rk_system *system)
{
    const bool has_balance =
        limit->measure <= RK_MEASURE_ESTIMATOR_C || rk_measure_about(limit->measure)->of_implicit;
    return !limit->is_variable &&
           (vanishes(limit, system) || (limit->requirement == RK_IS_ZERO && has_balance) ||
            (limit->measure == RK_MEASURE_MAX_COEFFICIENT && rk_limit_side(limit) > 0));
}

/* Q^2 - P^2 is not negative on the interval, and nor is either factor where Q is 1. */
static void require_samples(rk_system *system, const rk_spec *spec, const rk_measure_form *form,
                            rk_node value)
{
    for (int k = 1; k <= SAMPLES && form->curves[0].length > 0; k++) {
        rk_node sample =
            rk_system_mul(system, value, rk_form_curve_at(system, form->curves, k, SAMPLES));
        const rk_node other = rk_form_curve_at(system, form->curves + 1, k, SAMPLES);
        if (spec->is_explicit)
            rk_system_require(system, other, RK_IS_NON_NEGATIVE);
        else if (form->curves[1].length > 0)
            sample = rk_system_mul(system, sample, other);
        rk_system_require(system, sample, RK_IS_NON_NEGATIVE);
    }
}

static void require_limit(rk_model *model, const rk_spec *spec, const rk_limit *limit)
{
    rk_system *system = &model->system;
    rk_measure_form form;
    rk_measure_form_init(&form, model, spec, limit->measure, limit->value);
    const bool equal = limit->requirement == RK_IS_ZERO;
    const int side = rk_limit_side(limit);
    /* Where the divisor is 0, so are the terms and the balance. */
    const rk_requirement weakly = limit->requirement == RK_IS_POSITIVE && form.divisor == RK_NO_NODE
                                      ? RK_IS_POSITIVE
                                      : RK_IS_NON_NEGATIVE;
    if (equal && form.balance != RK_NO_NODE) {
        rk_system_require(system, form.balance, RK_IS_ZERO);
    } else if (equal || side > 0) {
        for (int k = 0; k < form.count && form.terms_decide; k++)
            rk_system_require(system, form.terms[k], weakly);
        require_samples(system, spec, &form, limit->value);
    } else if (side < 0 && form.balance != RK_NO_NODE) {
        rk_system_require(
            system, rk_system_sub(system, rk_system_fraction(system, 0, 1), form.balance), weakly);
    }
    rk_measure_form_clear(&form);
}

void rk_limits_require_exactly(rk_model *model, const rk_spec *spec, const rk_user *user)
{
    for (rk_measure measure = RK_MEASURE_R_INFINITY; measure <= RK_MEASURE_EMBEDDED_R_INFINITY;
         measure++) {
        bool zero = false;
        for (int k = 0; k < user->limit_count; k++)
            zero |=
                user->limits[k].measure == measure && vanishes(&user->limits[k], &model->system);
        rk_stability_model r;
        if (user->finite & rk_measure_bit(measure))
            rk_stability_require_bounded(&r, model, spec, rk_measure_about(measure)->row, zero);
    }
    for (const rk_limit *limit = user->limits; limit - user->limits < user->limit_count; limit++)
        if (rk_limit_is_in_model(limit, &model->system) && !vanishes(limit, &model->system))
            require_limit(model, spec, limit);
}

void rk_limits_require_rest(rk_model *copy, const rk_spec *spec, const rk_user *user,
                            bool variables)
{
    for (const rk_limit *limit = user->limits; limit - user->limits < user->limit_count; limit++)
        if ((variables || !limit->is_variable) && !rk_limit_is_in_model(limit, &copy->system) &&
            (!rk_measure_about(limit->measure)->of_implicit ||
             (user->finite & rk_measure_bit(limit->measure))))
            require_limit(copy, spec, limit);
}
