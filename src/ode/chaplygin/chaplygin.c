#include "ode/chaplygin/chaplygin.h"

#include "ode/chaplygin/envelope.h"
#include "ode/guess/step_size.h"

/* Larger errors save few steps, and soon make a set too wide for its nonlinearity. */
static const double loosest_tolerance = 1e-4;
/* A path may miss the centre by this many times the local error. A larger miss is a transient,
 * which the tube should follow. */
static const double largest_miss = 32;
/* The rounding in a model of f, over that in one evaluation of f. */
static const double model_rounding = 8;
/* By these fractions of its size, at most, nonlinearity may widen a set in one step: in all, across
 * a kink, and by what shorter steps would avoid. */
static const double most_bend = 0.25, most_kink_bend = 0.03, most_avoidable_bend = 0.002;
/* From this fraction on, the faces of the set's box are bounded one by one. */
static const double notable_bend = 0.01;
/* A leap is a step in which the fastest mode decays by this many e-folds. */
static const double leap_decay = 40;

enum { STEPS_PER_LEAP = 16, PATIENCE = 64 };

typedef struct {
    rk_stepper base;
    const rk_dynamics *field;
    double tolerance;
    bool fixed_step;
    rk_modes modes;
    rk_path approximation;
    rk_envelope envelope;
    rk_map map;
    rk_cheb *no_sensitivity;

    const rk_set *set;
    rk_interval from;
    double length;
    int held;                /* the steps in a row that the set, and not the path, has kept short */
    double *scales;          /* by state: what the tolerance is relative to */
    double *noise;           /* by state: the rounding in f */
    double *allowed, *error; /* by state, at the end of the step */
    rk_interval *box, *values, *jacobian, *work; /* f at the centre */
} chaplygin;

static rk_advice start(rk_stepper *base, const rk_set *set, rk_interval from, double length,
                       int memo)
{
    chaplygin *self = (chaplygin *)base;
    const int n = set->states, m = set->variables;
    for (int j = 0; j < m; j++)
        self->box[j] = rk_interval_inflate(rk_interval_point(set->centre[j]),
                                           RK_ROUNDOFF * fabs(set->centre[j]));
    const rk_fault fault = rk_dynamics_enclose(
        self->values, self->jacobian, self->field,
        rk_interval_inflate(from, RK_ROUNDOFF * fabs(from.lo)), self->box, self->work);
    if (fault)
        return rk_advice_refuse(0, RK_LIMIT_FAULT, fault);
    for (int i = 0; i < n; i++) {
        self->scales[i] = rk_max(fabs(set->centre[i]), 1);
        self->noise[i] = model_rounding * rk_interval_radius(self->values[i]);
    }
    rk_modes_set_jacobian(&self->modes, self->jacobian, m, self->scales);
    self->set = set;
    self->held = memo;
    self->from = from;
    return (rk_advice){.accepted = true, .length = length};
}

static rk_interval fractions_of(const chaplygin *self, rk_interval times)
{
    const rk_interval elapsed = rk_time_elapsed(self->from, times);
    if (elapsed.lo >= self->length)
        return rk_interval_point(1);
    const rk_interval fractions = rk_interval_div(elapsed, rk_interval_point(self->length));
    return (rk_interval){rk_max(fractions.lo, 0), rk_min(fractions.hi, 1)};
}

static const rk_map *flow_to(rk_stepper *base, rk_interval times)
{
    chaplygin *self = (chaplygin *)base;
    const int n = self->field->outputs, m = self->field->variables;
    const rk_interval fractions = fractions_of(self, times);
    rk_cheb_place place;
    rk_cheb_place_init(&place, fractions, self->approximation.degree);
    rk_envelope_error(self->error, &self->envelope, RK_SOURCE_ALL, fractions);
    for (int i = 0; i < n; i++)
        self->map.value[i] = rk_ball_add(rk_cheb_at(self->approximation.path + i, &place),
                                         (rk_ball){0, self->error[i]});
    for (int e = 0; e < n * m; e++)
        self->map.jacobian[e] = rk_cheb_at(self->envelope.sensitivity + e, &place);
    return &self->map;
}

/* The largest error from a source, over what is allowed with that much more. */
static double error_ratio(chaplygin *self, rk_error_source source, double fraction, double extra)
{
    rk_envelope_error(self->error, &self->envelope, source, rk_interval_point(fraction));
    double ratio = 0;
    for (int i = 0; i < self->field->outputs; i++)
        ratio = rk_max(ratio, self->error[i] / (self->allowed[i] + extra));
    return ratio;
}

static bool is_plain(const chaplygin *self)
{
    return self->envelope.sensitivity == self->no_sensitivity;
}

/* Tells the set how much of its error is nonlinearity. Returns the largest. */
static double measure_nonlinearity(chaplygin *self)
{
    double *nonlinear = self->map.nonlinear, largest = 0;
    rk_envelope_error(nonlinear, &self->envelope, RK_SOURCE_STATES, rk_interval_point(1));
    rk_envelope_error(self->error, &self->envelope, RK_SOURCE_PARAMETERS, rk_interval_point(1));
    for (int i = 0; i < self->field->outputs; i++) {
        nonlinear[i] += self->error[i];
        if (nonlinear[i] < self->tolerance * self->scales[i])
            nonlinear[i] = 0;
        largest = rk_max(largest, nonlinear[i]);
    }
    return largest;
}

/* By how many e-folds the fastest mode decays in the step. */
static double fastest_decay(const chaplygin *self)
{
    double fastest = 0;
    for (int i = 0; i < self->modes.size; i++)
        fastest = rk_max(fastest, -self->modes.rates[i]);
    return fastest * self->length;
}

/* The bound takes the set at its largest throughout the step, so the more its size changes, the
 * more of the error shorter steps would avoid. The error of a mode that has settled is the same
 * for any step. */
static void control_nonlinearity(chaplygin *self, rk_advice *advice)
{
    const int n = self->field->outputs, m = self->field->variables;
    double largest = RK_TINY, first = 0, last = 0;
    for (int i = 0; i < n; i++) {
        largest = rk_max(largest, self->envelope.reach[i]);
        first = rk_max(first, rk_set_deviation(self->set, i));
        last = rk_max(last, rk_set_bound_form(self->set, self->map.jacobian + i * m));
    }
    const double change = rk_max(1 - rk_min(first, last) / largest, 1e-6);
    const double smooth = fastest_decay(self) > leap_decay / 2 ? HUGE_VAL : most_bend;
    const double share =
        rk_min(self->envelope.kink ? most_kink_bend : smooth, most_avoidable_bend / change);
    const double ratio = error_ratio(self, RK_SOURCE_STATES, 1, share * rk_max(largest, first));
    rk_advice_control(advice, self->length, ratio, 2, RK_LIMIT_NONLINEARITY);
}

/* What rounding alone causes is allowed too, as no shorter step would reduce it. */
static void control_step(chaplygin *self, rk_advice *advice, double nonlinear)
{
    const int degree = self->approximation.degree;
    rk_envelope_respond(self->allowed, &self->envelope, self->noise);
    for (int i = 0; i < self->field->outputs; i++)
        self->allowed[i] += self->tolerance * (self->scales[i] + rk_set_deviation(self->set, i)) +
                            4 * RK_ROUNDOFF * rk_cheb_magnitude(self->approximation.path + i);
    const double hidden = 0.01 * nonlinear;
    const double miss = error_ratio(self, RK_SOURCE_OTHER, 0, nonlinear) / largest_miss;
    const double ratio = rk_max(error_ratio(self, RK_SOURCE_DEFECT, 1, hidden), miss);
    rk_advice_control(advice, self->length, ratio, degree + 1, RK_LIMIT_TOLERANCE);
    if (is_plain(self))
        return;
    rk_advice_control(advice, self->length, error_ratio(self, RK_SOURCE_LINEAR, 1, 0.1 * nonlinear),
                      degree + 1, RK_LIMIT_SENSITIVITY);
    control_nonlinearity(self, advice);
}

/* As the Runge-Kutta stepper measures it, which a non-normal Jacobian holds back too. */
static double stiffness(const chaplygin *self)
{
    const int m = self->set->variables;
    double largest = 0;
    for (int i = 0; i < self->set->states; i++)
        for (int j = 0; j <= i; j++)
            largest = rk_max(largest, fabs(rk_interval_mid(self->jacobian[i * m + j]) *
                                           rk_interval_mid(self->jacobian[j * m + i])));
    return sqrt(largest) * self->length;
}

static bool enclose(chaplygin *self, rk_fault *fault, const rk_cheb *sensitivity, rk_interval to)
{
    if (!rk_envelope_prove(&self->envelope, fault, sensitivity, self->set, self->from,
                           self->length))
        return false;
    flow_to(&self->base, to);
    return true;
}

/* Whether the sensitivity's own error matters beside that of nonlinearity. */
static bool has_wrong_slope(chaplygin *self)
{
    const double nonlinear = measure_nonlinearity(self);
    rk_envelope_error(self->error, &self->envelope, RK_SOURCE_LINEAR, rk_interval_point(1));
    for (int i = 0; nonlinear > 0 && i < self->set->states; i++)
        if (self->error[i] > 0.05 * nonlinear)
            return true;
    return false;
}

/* The slope on the path may not be the middle one over a wide set, least of all at a kink. */
static bool enclose_linearly(chaplygin *self, rk_fault *fault, rk_interval to)
{
    const bool proved = enclose(self, fault, self->approximation.sensitivity, to);
    if (!self->envelope.kink && !(proved && has_wrong_slope(self)))
        return proved;
    rk_path_linearize(&self->approximation, &self->modes, self->envelope.jacobian, self->length);
    return enclose(self, fault, self->approximation.sensitivity, to);
}

/* The largest radius of the image. */
static double image_size(const chaplygin *self)
{
    double size = 0;
    for (int i = 0; i < self->set->states; i++)
        size = rk_max(
            size, self->map.value[i].rad +
                      rk_set_bound_form(self->set, self->map.jacobian + i * self->set->variables));
    return size;
}

/* With no sensitivity, the inequalities alone carry the set. That forgets its shape, but a flow
 * that contracts then never widens it, however nonlinear or long the step. */
static bool enclose_plainly(chaplygin *self, rk_interval to, double largest_size)
{
    rk_fault fault;
    return enclose(self, &fault, self->no_sensitivity, to) && image_size(self) < largest_size;
}

static bool enclose_fixed_step(chaplygin *self, rk_fault *fault, rk_interval to)
{
    if (!enclose_linearly(self, fault, to))
        return enclose_plainly(self, to, HUGE_VAL);
    const double size = image_size(self);
    if (measure_nonlinearity(self) < size / 2 || enclose_plainly(self, to, size))
        return true;
    return enclose(self, fault, self->approximation.sensitivity, to);
}

/* A set that lingers on a kink is carried plainly, if it then hardly grows. */
static bool enclose_controlled_step(chaplygin *self, rk_fault *fault, rk_interval to)
{
    double size = self->tolerance;
    for (int i = 0; i < self->set->states; i++)
        size = rk_max(size, rk_set_deviation(self->set, i));
    if (self->held >= PATIENCE &&
        enclose_plainly(self, to, (1 + most_kink_bend) * size + self->tolerance) &&
        self->envelope.kink)
        return true;
    return enclose_linearly(self, fault, to);
}

/* A fast mode is followed well by short steps, and left out well by long ones. Between them lie
 * steps that do neither, which steady growth would never pass. */
static void count_held_steps(const chaplygin *self, rk_advice *advice)
{
    const bool held = advice->limit != RK_LIMIT_TOLERANCE && advice->length < 1.5 * self->length;
    if (is_plain(self))
        advice->memo = PATIENCE;
    else if (held)
        advice->memo = self->held + 1 < 2 * PATIENCE ? self->held + 1 : PATIENCE;
    advice->too_wide = held && advice->limit == RK_LIMIT_NONLINEARITY && !self->envelope.kink;
    const double decay = fastest_decay(self);
    if (held && advice->memo % STEPS_PER_LEAP == STEPS_PER_LEAP - 1 && decay > 0.01 &&
        decay < leap_decay / 2) {
        advice->length = self->length * leap_decay / decay;
        advice->leap = true;
    }
}

static rk_advice attempt(rk_stepper *base, rk_set *next, rk_interval to)
{
    chaplygin *self = (chaplygin *)base;
    const double length = self->length = rk_max(rk_time_elapsed(self->from, to).hi, 1e-300);
    rk_fault fault = RK_FAULT_NONE;
    rk_modes_separate(&self->modes, length);
    if (!rk_path_solve(&self->approximation, &fault, &self->modes, self->set->centre, self->from.lo,
                       length) ||
        !(self->fixed_step ? enclose_fixed_step : enclose_controlled_step)(self, &fault, to))
        return rk_advice_refuse(length / 3, RK_LIMIT_ENCLOSURE,
                                fault == RK_FAULT_OVERFLOW ? RK_FAULT_NONE : fault);
    rk_advice advice = {.accepted = true, .length = HUGE_VAL, .stiffness = stiffness(self)};
    const double nonlinear = measure_nonlinearity(self);
    if (!self->fixed_step)
        control_step(self, &advice, nonlinear);
    if (!advice.accepted)
        return advice;
    if (!rk_set_map(next, self->set, &self->map))
        return rk_advice_refuse(length / 2, RK_LIMIT_FAULT, RK_FAULT_OVERFLOW);
    if (self->envelope.kink || is_plain(self) || nonlinear > notable_bend * image_size(self))
        rk_faces_narrow(next->box, &self->envelope, fractions_of(self, to));
    advice.fault = self->envelope.kink ? RK_FAULT_KINK : RK_FAULT_NONE;
    count_held_steps(self, &advice);
    return advice;
}

static void remark(const rk_stepper *base, rk_text *text)
{
    if (!rk_ode_scheme_is_collocation(base->scheme))
        rk_text_printf(text,
                       "this is no collocation scheme; the steps collocate at %d of its nodes",
                       ((const chaplygin *)base)->approximation.degree);
}

/* The defect, and not the error, sets the step, so a tight tolerance needs many stages. */
void rk_chaplygin_default_scheme(rk_ode_scheme *scheme, double tolerance, rk_watch *watch,
                                 rk_arena *arena)
{
    static const char eight_stages[] =
        "name: Radau IIA, 8 stages\n"
        "collocation: 6435*x^8 - 27456*x^7 + 48048*x^6 - 44352*x^5 + 23100*x^4 - 6720*x^3 + "
        "1008*x^2 - 64*x + 1\n";
    rk_tableau *bundled = NULL;
    rk_tableau_list *list = NULL;
    if (tolerance >= 1e-8)
        rk_catalogue_load(&bundled, tolerance >= 1e-3 ? "radau-iia-3" : "radau-iia-5", NULL);
    else
        rk_tableau_list_read(&list, eight_stages, sizeof eight_stages - 1, NULL);
    rk_ode_scheme_init(scheme, bundled ? bundled : rk_tableau_list_get(list, 0), watch, arena);
    rk_tableau_free(bundled);
    rk_tableau_list_free(list);
}

rk_stepper *rk_chaplygin_new(const rk_dynamics *field, const rk_ode_scheme *scheme,
                             double tolerance, bool fixed_step, rk_arena *arena)
{
    const int n = field->outputs, m = field->variables;
    chaplygin *self = RK_NEW_IN(arena, chaplygin, 1);
    *self = (chaplygin){.base = {start, attempt, flow_to, remark, "chaplygin", scheme},
                        .field = field,
                        .tolerance = rk_min(tolerance, loosest_tolerance),
                        .fixed_step = fixed_step};
    self->no_sensitivity = RK_NEW_IN(arena, rk_cheb, n * m);
    self->scales = RK_NEW_IN(arena, double, n);
    self->noise = RK_NEW_IN(arena, double, n);
    self->allowed = RK_NEW_IN(arena, double, n);
    self->error = RK_NEW_IN(arena, double, n);
    self->box = RK_NEW_IN(arena, rk_interval, m);
    self->values = RK_NEW_IN(arena, rk_interval, n);
    self->jacobian = RK_NEW_IN(arena, rk_interval, n * m);
    self->work = RK_NEW_IN(arena, rk_interval, rk_dynamics_work_size(field));
    rk_modes_init(&self->modes, n, arena);
    rk_path_init(&self->approximation, field, scheme, arena);
    rk_envelope_init(&self->envelope, field, &self->approximation, &self->modes, arena);
    rk_map_init(&self->map, n, m, arena);
    return &self->base;
}
