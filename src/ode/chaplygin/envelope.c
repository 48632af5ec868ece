#include "ode/chaplygin/envelope.h"

#include "interval/matrix.h"

enum { INFLATIONS = 5 };

void rk_envelope_init(rk_envelope *self, const rk_dynamics *field, const rk_path *approximation,
                      const rk_modes *modes, rk_arena *arena)
{
    const int n = field->outputs, m = field->variables;
    *self =
        (rk_envelope){.approximation = approximation, .modes = modes, .states = n, .variables = m};
    self->jacobian = RK_NEW_IN(arena, rk_cheb, n * m);
    self->product = RK_NEW_IN(arena, rk_cheb, n * m);
    self->turned = RK_NEW_IN(arena, rk_cheb, n * m);
    self->row = RK_NEW_IN(arena, rk_cheb, m);
    self->form = RK_NEW_IN(arena, rk_ball, m);
    self->reach = RK_NEW_IN(arena, double, m);
    self->tube = RK_NEW_IN(arena, double, m);
    self->rates = RK_NEW_IN(arena, double, n *n);
    self->spread = RK_NEW_IN(arena, double, n *m);
    self->sizes = RK_NEW_IN(arena, double, n);
    self->bound = RK_NEW_IN(arena, double, n);
    for (int source = 0; source < RK_SOURCE_COUNT; source++) {
        self->start[source] = RK_NEW_IN(arena, double, n);
        self->forcing[source] = RK_NEW_IN(arena, double, n);
    }
    rk_curve_init(&self->curve, field, arena);
    rk_comparison_system_init(&self->comparison, n, arena);
}

/* An upper bound on the length of (a, b), which is NaN if either is. Lemma A1: 3; an
 * underflow costs at most its square root, 2^-537. */
static double hypotenuse(double a, double b)
{
    return a == 0 || b == 0 ? a + b : rk_bound(sqrt(a * a + b * b), 2);
}

/* From bounds on the coordinates to bounds on the modes' Euclidean lengths. */
static void gather(double *by_mode, const rk_modes *modes, const double *by_coordinate)
{
    for (int b = 0; b < modes->count; b++) {
        const double *sizes = by_coordinate + modes->first[b];
        by_mode[b] = hypotenuse(sizes[0], modes->first[b + 1] - modes->first[b] > 1 ? sizes[1] : 0);
    }
}

/* From bounds on the states to bounds on the modes. */
static void to_modes(double *by_mode, const rk_envelope *self, const double *by_state)
{
    const int n = self->states;
    for (int i = 0; i < n; i++)
        self->sizes[i] = rk_ball_row_bound(self->modes->inverse + i * n, by_state, n);
    gather(by_mode, self->modes, self->sizes);
}

static void to_states(double *by_state, const rk_modes *modes, const double *by_mode)
{
    for (int i = 0; i < modes->size; i++) {
        const rk_ball *row = modes->basis + i * modes->size;
        double sum = 0;
        for (int b = 0; b < modes->count; b++) {
            const int j = modes->first[b];
            const double second = modes->first[b + 1] > j + 1 ? fabs(row[j + 1].mid) : 0;
            sum += hypotenuse(fabs(row[j].mid), second) * by_mode[b];
        }
        by_state[i] = rk_bound(sum, modes->count); /* Lemma A1: count */
    }
}

/* Bounds the polynomials of a row of models, applied to x - centre. */
static double bound_on_set(const rk_envelope *self, const rk_cheb *row)
{
    double sum = 0;
    for (int k = 0;; k++) {
        bool any = false;
        for (int j = 0; j < self->variables; j++) {
            any = any || k <= row[j].degree;
            self->form[j] = rk_ball_point(k <= row[j].degree ? row[j].terms[k] : 0);
        }
        if (!any)
            return rk_bound(sum, k); /* Lemma A1: k */
        sum += rk_set_bound_form(self->set, self->form);
    }
}

void rk_envelope_place_variables(rk_envelope *self, int first_wide)
{
    for (int j = 0; j < self->variables; j++) {
        rk_cheb *variable = rk_curve_variable(&self->curve, j);
        if (j < self->states)
            *variable = self->approximation->path[j];
        else
            rk_cheb_set(variable, rk_ball_point(self->set->centre[j]));
        variable->rad = j >= first_wide ? self->tube[j] : 0;
    }
}

/* The part f - u' of the forcing in Theorem C1. */
static rk_fault bound_defect(rk_envelope *self)
{
    const int n = self->states;
    rk_envelope_place_variables(self, self->variables);
    const rk_fault fault = rk_curve_evaluate(&self->curve);
    if (fault)
        return fault;
    rk_cheb *defect = self->row, coordinate;
    for (int i = 0; i < n; i++) {
        rk_cheb_velocity(defect + i, self->approximation->path + i, self->length);
        rk_cheb_sub(defect + i, rk_curve_value(&self->curve, i), defect + i);
    }
    for (int i = 0; i < n; i++) {
        rk_cheb_combine(&coordinate, self->modes->inverse + i * n, 1, defect, 1, n);
        self->sizes[i] = rk_cheb_magnitude(&coordinate);
    }
    gather(self->forcing[RK_SOURCE_DEFECT], self->modes, self->sizes);
    return RK_FAULT_NONE;
}

/* The error starts as centre - path + (I - sensitivity) (x - centre). */
static void bound_start(rk_envelope *self)
{
    const int n = self->states, m = self->variables;
    const rk_path *approximation = self->approximation;
    rk_cheb_place origin;
    rk_cheb_place_init(&origin, rk_interval_point(0), approximation->degree);
    for (int i = 0; i < n; i++) {
        self->form[i] = rk_ball_sub(rk_ball_point(self->set->centre[i]),
                                    rk_cheb_at(approximation->path + i, &origin));
        for (int j = 0; j < m; j++)
            rk_cheb_set(self->product + i * m + j,
                        rk_ball_sub(rk_ball_point(i == j),
                                    rk_cheb_at(self->sensitivity + i * m + j, &origin)));
    }
    for (int i = 0; i < n; i++)
        self->sizes[i] =
            rk_ball_magnitude(rk_ball_dot(self->modes->inverse + i * n, 1, self->form, 1, n));
    gather(self->start[RK_SOURCE_OTHER], self->modes, self->sizes);
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < m; j++) {
            rk_cheb entry;
            rk_cheb_combine(&entry, self->modes->inverse + i * n, 1, self->product + j, m, n);
            self->form[j] = (rk_ball){entry.terms[0], entry.rad};
        }
        self->sizes[i] = rk_set_bound_form(self->set, self->form);
    }
    gather(self->start[RK_SOURCE_LINEAR], self->modes, self->sizes);
}

/* Bounds the reach. The tube is a guess, from what each mode would do alone. */
static void propose_tube(rk_envelope *self)
{
    const rk_modes *modes = self->modes;
    const int n = self->states, m = self->variables;
    for (int b = 0; b < modes->count; b++)
        self->bound[b] = 1.1 * self->start[RK_SOURCE_LINEAR][b] +
                         1.1 * self->start[RK_SOURCE_OTHER][b] +
                         4 * self->forcing[RK_SOURCE_DEFECT][b] /
                             rk_max(1 / self->length, -modes->rates[modes->first[b]]);
    to_states(self->tube, modes, self->bound);
    for (int i = 0; i < n; i++) {
        self->reach[i] = bound_on_set(self, self->sensitivity + i * m);
        self->tube[i] += 1.05 * self->reach[i] + 1e-100;
    }
    for (int j = n; j < m; j++)
        self->tube[j] = self->reach[j] = rk_set_deviation(self->set, j);
}

/* Encloses columns of the Jacobian as polynomials, with their radii apart. */
static rk_fault enclose_columns(rk_envelope *self, int first, int last)
{
    const int m = self->variables;
    rk_envelope_place_variables(self, first);
    rk_fault fault = rk_curve_evaluate(&self->curve);
    fault = fault ? fault : rk_curve_jacobian(self->jacobian, &self->curve, first, last);
    for (int i = 0; !fault && i < self->states; i++) {
        for (int j = first; j < last; j++) {
            self->spread[i * m + j] = self->jacobian[i * m + j].rad;
            self->jacobian[i * m + j].rad = 0;
        }
    }
    return fault;
}

/* The part of the forcing that the radii of these columns of the Jacobian cause. */
static void bound_spread(rk_envelope *self, rk_error_source source, int first, int last)
{
    for (int i = 0; i < self->states; i++)
        self->bound[i] = rk_row_bound(self->spread + i * self->variables + first,
                                      self->reach + first, last - first);
    to_modes(self->forcing[source], self, self->bound);
}

/* Sets `product` to the defect of the sensitivity in the linearised equation. */
static void form_linear_defect(rk_envelope *self)
{
    const int n = self->states, m = self->variables;
    const rk_cheb *sensitivity = self->sensitivity;
    for (int e = 0; e < n * m; e++) {
        const rk_cheb *slopes = self->jacobian + e / m * m;
        rk_cheb *entry = self->product + e, term;
        rk_cheb_velocity(entry, sensitivity + e, self->length);
        rk_cheb_neg(entry, entry);
        if (e % m >= n)
            rk_cheb_add(entry, entry, self->jacobian + e);
        for (int k = 0; k < n; k++) {
            if (rk_cheb_is_zero(slopes + k))
                continue;
            rk_cheb_mul(&term, slopes + k, sensitivity + k * m + e % m);
            rk_cheb_add(entry, entry, &term);
        }
    }
}

static void bound_linear_defect(rk_envelope *self)
{
    const int n = self->states, m = self->variables;
    form_linear_defect(self);
    for (int i = 0; i < n; i++) {
        double rounding = 0;
        for (int j = 0; j < m; j++) {
            rk_cheb_combine(self->row + j, self->modes->inverse + i * n, 1, self->product + j, m,
                            n);
            rounding += self->row[j].rad * rk_set_deviation(self->set, j);
        }
        self->sizes[i] = bound_on_set(self, self->row);
        self->bound[i] = rk_bound(rounding, m); /* Lemma A1: m */
    }
    gather(self->forcing[RK_SOURCE_LINEAR], self->modes, self->sizes);
    gather(self->forcing[RK_SOURCE_OTHER], self->modes, self->bound);
}

/* Sets `turned` to df/dx in the basis of the modes, radii included. */
static void change_basis(rk_envelope *self)
{
    const int n = self->states, m = self->variables;
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++) {
            self->row[j] = self->jacobian[i * m + j];
            self->row[j].rad = self->spread[i * m + j];
        }
        for (int j = 0; j < n; j++)
            rk_cheb_combine(self->product + i * m + j, self->modes->basis + j, n, self->row, 1, n);
    }
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            rk_cheb_combine(self->turned + i * m + j, self->modes->inverse + i * n, 1,
                            self->product + j, m, n);
}

/* The logarithmic norm of a mode's own block, by Gershgorin's theorem on its symmetric part. */
static double own_rate(const rk_cheb *block, int stride, int size)
{
    if (size == 1)
        return rk_cheb_range(block).hi;
    rk_cheb sum;
    rk_cheb_add(&sum, block + 1, block + stride);
    const double diagonal = rk_max(rk_cheb_range(block).hi, rk_cheb_range(block + stride + 1).hi);
    return rk_ball_to_interval((rk_ball){diagonal, rk_cheb_magnitude(&sum) / 2}).hi;
}

/* The matrix M of Theorem C1. */
static bool prepare_comparison(rk_envelope *self)
{
    const int m = self->variables, count = self->modes->count, *first = self->modes->first;
    change_basis(self);
    for (int a = 0; a < count; a++) {
        for (int b = 0; b < count; b++) {
            double norm = 0; /* Frobenius's */
            for (int i = first[a]; i < first[a + 1]; i++)
                for (int j = first[b]; j < first[b + 1]; j++)
                    norm = hypotenuse(norm, rk_cheb_magnitude(self->turned + i * m + j));
            self->rates[a * count + b] = norm;
        }
        self->rates[a * (count + 1)] =
            own_rate(self->turned + first[a] * (m + 1), m, first[a + 1] - first[a]);
    }
    return rk_comparison_system_prepare(&self->comparison, self->rates, count, self->length);
}

static void sum_sources(double *const *sources, int count)
{
    for (int b = 0; b < count; b++) {
        double sum = 0;
        for (int source = 0; source < RK_SOURCE_ALL; source++)
            sum += sources[source][b];
        sources[RK_SOURCE_ALL][b] = rk_bound(sum, RK_SOURCE_ALL); /* Lemma A1: the sources */
    }
}

/* Theorem C2, whose hypothesis is that the bound lies strictly inside the tube. Where it does not,
 * the tube is widened for another try. */
static bool fits_tube(rk_envelope *self)
{
    sum_sources(self->start, self->modes->count);
    sum_sources(self->forcing, self->modes->count);
    double *error = self->sizes;
    rk_envelope_error(error, self, RK_SOURCE_ALL, (rk_interval){0, 1});
    bool inside = true;
    for (int i = 0; i < self->states; i++)
        inside = inside && rk_bound(self->reach[i] + error[i], 1) < self->tube[i]; /* Lemma A1: 1 */
    for (int i = 0; !inside && i < self->states; i++) {
        const double needed = self->reach[i] + error[i];
        self->tube[i] =
            rk_max(self->tube[i], needed + rk_max(needed - self->tube[i], error[i] / 4));
    }
    return inside;
}

/* The places at which a step's models are evaluated serve up to the path's degree. */
static bool are_polynomials(const rk_cheb *models, int count, int degree)
{
    for (int i = 0; i < count; i++)
        if (models[i].degree > degree || models[i].rad != 0)
            return false;
    return degree <= RK_CHEB_MAX_DEGREE;
}

bool rk_envelope_prove(rk_envelope *self, rk_fault *fault, const rk_cheb *sensitivity,
                       const rk_set *set, rk_interval from, double length)
{
    const int n = self->states, m = self->variables;
    self->set = set;
    self->sensitivity = sensitivity;
    self->kink = false;
    self->length = length;
    *fault = RK_FAULT_NONE;
    if (!are_polynomials(self->approximation->path, n, self->approximation->degree) ||
        !are_polynomials(sensitivity, n * m, self->approximation->degree))
        return false;
    const rk_ball middle = rk_ball_add(rk_ball_from_interval(from), rk_ball_point(length / 2));
    self->curve.nodes[0] =
        (rk_cheb){.degree = 1, .rad = middle.rad, .terms = {middle.mid, length / 2}};
    *fault = bound_defect(self);
    if (*fault)
        return false;
    bound_start(self);
    propose_tube(self);
    *fault = m > n ? enclose_columns(self, n, m) : RK_FAULT_NONE;
    if (*fault)
        return false;
    bound_spread(self, RK_SOURCE_PARAMETERS, n, m);
    for (int round = 0; round < INFLATIONS; round++) {
        const rk_fault found = enclose_columns(self, 0, n);
        if (found) {
            *fault = round ? RK_FAULT_NONE : found;
            return false;
        }
        self->kink = self->curve.kink;
        bound_spread(self, RK_SOURCE_STATES, 0, n);
        bound_linear_defect(self);
        if (!prepare_comparison(self))
            return false;
        if (fits_tube(self))
            return true;
    }
    return false;
}

void rk_envelope_error(double *error, const rk_envelope *self, rk_error_source source,
                       rk_interval fractions)
{
    rk_comparison_system_solve(self->bound, &self->comparison, self->start[source],
                               self->forcing[source], fractions);
    to_states(error, self->modes, self->bound);
}

void rk_envelope_respond(double *error, const rk_envelope *self, const double *defect)
{
    to_modes(error, self, defect);
    rk_comparison_system_solve(self->bound, &self->comparison, NULL, error, rk_interval_point(1));
    to_states(error, self->modes, self->bound);
}
