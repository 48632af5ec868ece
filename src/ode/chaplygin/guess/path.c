/* The unknowns are the Chebyshev coefficients, by degree and then by state. The equations are the
 * differential equation at each node, and then one condition for each coordinate of the modes. */
#include "ode/chaplygin/guess/path.h"

#include "linalg/lu.h"

static const double closest_nodes = 0.01;
/* A mode dies within the step where it decays by this many e-folds for each degree. */
static const double decay_per_degree = 0.9;

enum { MOST_ITERATIONS = 24 };

static void choose_nodes(rk_path *self, const rk_ode_scheme *scheme)
{
    for (int i = 0; i < scheme->stages && self->degree < RK_PATH_MAX_DEGREE; i++) {
        const double node = scheme->c[i].mid;
        bool usable = node > -closest_nodes && node < 1 + closest_nodes;
        for (int j = 0; j < self->degree; j++)
            usable = usable && fabs(node - self->nodes[j]) > closest_nodes;
        if (usable)
            self->nodes[self->degree++] = rk_max(0, rk_min(node, 1));
    }
    if (self->degree == 0)
        self->nodes[self->degree++] = 1;
    for (int i = 0; i < self->degree; i++)
        rk_cheb_place_init(self->places + i, rk_interval_point(self->nodes[i]), RK_CHEB_MAX_DEGREE);
}

void rk_path_init(rk_path *self, const rk_dynamics *field, const rk_ode_scheme *scheme,
                  rk_arena *arena)
{
    *self = (rk_path){.field = field};
    choose_nodes(self, scheme);
    const int n = field->outputs, m = field->variables, size = n * (self->degree + 1);
    self->path = RK_NEW_IN(arena, rk_cheb, n);
    self->sensitivity = RK_NEW_IN(arena, rk_cheb, n * m);
    self->pivots = RK_NEW_IN(arena, int, size);
    self->matrix = RK_NEW_IN(arena, double, size *size);
    self->row_scales = RK_NEW_IN(arena, double, size);
    self->vector = RK_NEW_IN(arena, double, size);
    self->point = RK_NEW_IN(arena, rk_interval, m);
    self->values = RK_NEW_IN(arena, rk_interval, n);
    self->jacobians = RK_NEW_IN(arena, rk_interval, self->degree * n * m);
    self->work = RK_NEW_IN(arena, rk_interval, rk_dynamics_work_size(field));
}

static int unknowns(const rk_path *self)
{
    return self->field->outputs * (self->degree + 1);
}

static bool dies(const rk_path *self, const rk_modes *modes, int coordinate, double length)
{
    return self->modes_may_die &&
           modes->rates[coordinate] * length < -decay_per_degree * self->degree;
}

static double sum_terms(const rk_cheb *a, const rk_ball *basis)
{
    double sum = 0;
    for (int k = a->degree; k >= 0; k--)
        sum += a->terms[k] * basis[k].mid;
    return sum;
}

/* Sets the residuals of one node's equations, and its Jacobian. */
static rk_fault evaluate_node(rk_path *self, int node, double from, double length)
{
    const int n = self->field->outputs, m = self->field->variables;
    const rk_cheb_place *place = self->places + node;
    for (int i = 0; i < n; i++) {
        const double value = sum_terms(self->path + i, place->values);
        if (!isfinite(value))
            return RK_FAULT_OVERFLOW;
        self->point[i] = rk_interval_point(value);
    }
    const rk_fault fault = rk_dynamics_enclose(
        self->values, self->jacobians + node * n * m, self->field,
        rk_interval_point(from + self->nodes[node] * length), self->point, self->work);
    for (int i = 0; !fault && i < n; i++)
        self->vector[node * n + i] = length / 2 * rk_interval_mid(self->values[i]) -
                                     sum_terms(self->path + i, place->slopes);
    return fault;
}

static void evaluate_conditions(rk_path *self, const rk_modes *modes, const double *centre,
                                double length)
{
    const int n = self->field->outputs, degree = self->degree;
    double *residuals = self->vector + degree * n;
    memset(residuals, 0, (size_t)n * sizeof *residuals);
    for (int j = 0; j < n; j++) {
        const double *terms = self->path[j].terms;
        double miss = centre[j] - terms[0];
        for (int k = 1; k <= degree; k++)
            miss += k % 2 ? terms[k] : -terms[k];
        for (int i = 0; i < n; i++)
            residuals[i] += modes->inverse[i * n + j].mid *
                            (dies(self, modes, i, length) ? -terms[degree] : miss);
    }
}

static void build_matrix(rk_path *self, const rk_modes *modes, double length)
{
    const int n = self->field->outputs, m = self->field->variables, degree = self->degree;
    const int size = unknowns(self);
    for (int row = 0; row < degree * n; row++) {
        const rk_cheb_place *place = self->places + row / n;
        double *entries = self->matrix + row * size;
        for (int j = 0; j < n; j++) {
            const double slope = length / 2 * rk_interval_mid(self->jacobians[row * m + j]);
            for (int k = 0; k <= degree; k++)
                entries[k * n + j] =
                    (j == row % n ? place->slopes[k].mid : 0) - slope * place->values[k].mid;
        }
    }
    for (int i = 0; i < n; i++) {
        double *entries = self->matrix + (degree * n + i) * size;
        for (int k = 0; k <= degree; k++) {
            const double weight = dies(self, modes, i, length) ? k == degree : k % 2 ? -1 : 1;
            for (int j = 0; j < n; j++)
                entries[k * n + j] = weight * modes->inverse[i * n + j].mid;
        }
    }
}

static void factor(rk_path *self)
{
    const int size = unknowns(self);
    for (int i = 0; i < size; i++) {
        double *row = self->matrix + i * size, sum = 0;
        for (int j = 0; j < size; j++)
            sum += fabs(row[j]);
        self->row_scales[i] = 1 / sum;
        for (int j = 0; j < size; j++)
            row[j] *= self->row_scales[i];
    }
    rk_lu_factor(self->matrix, self->pivots, size);
}

/* Replaces the vector by the solution. */
static void substitute(rk_path *self)
{
    const int size = unknowns(self);
    for (int i = 0; i < size; i++)
        self->vector[i] *= self->row_scales[i];
    rk_lu_solve(self->vector, self->matrix, self->pivots, size);
}

/* Returns the largest change of a state, relative to its size. */
static double correct_path(rk_path *self)
{
    const int n = self->field->outputs;
    double change = 0;
    for (int i = 0; i < n; i++) {
        double moved = 0;
        for (int k = 0; k <= self->degree; k++) {
            self->path[i].terms[k] += self->vector[k * n + i];
            moved += fabs(self->vector[k * n + i]);
        }
        if (!isfinite(moved))
            return HUGE_VAL;
        change = rk_max(change, moved / (rk_cheb_magnitude(self->path + i) + 1e-30));
    }
    return change;
}

static void solve_sensitivity(rk_path *self, const rk_modes *modes, double length)
{
    const int n = self->field->outputs, m = self->field->variables, degree = self->degree;
    for (int j = 0; j < m; j++) {
        for (int row = 0; row < degree * n; row++)
            self->vector[row] =
                j < n ? 0 : length / 2 * rk_interval_mid(self->jacobians[row * m + j]);
        for (int i = 0; i < n; i++)
            self->vector[degree * n + i] =
                j < n && !dies(self, modes, i, length) ? modes->inverse[i * n + j].mid : 0;
        substitute(self);
        for (int i = 0; i < n; i++) {
            rk_cheb *entry = self->sensitivity + i * m + j;
            entry->degree = 0;
            for (int k = 0; k <= degree; k++) {
                entry->terms[k] = self->vector[k * n + i];
                entry->degree = entry->terms[k] != 0 ? k : entry->degree;
            }
        }
    }
}

/* Newton's iteration from a constant path. */
static bool iterate(rk_path *self, rk_fault *fault, const rk_modes *modes, const double *centre,
                    double from, double length)
{
    for (int i = 0; i < self->field->outputs; i++)
        self->path[i] = (rk_cheb){.degree = self->degree, .terms = {centre[i]}};
    for (int j = self->field->outputs; j < self->field->variables; j++)
        self->point[j] = rk_interval_point(centre[j]);
    double before = HUGE_VAL;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        for (int node = 0; node < self->degree; node++) {
            *fault = evaluate_node(self, node, from, length);
            if (*fault)
                return false;
        }
        evaluate_conditions(self, modes, centre, length);
        build_matrix(self, modes, length);
        factor(self);
        substitute(self);
        const double change = correct_path(self);
        if (!isfinite(change))
            return false;
        if (change < 1e-10 || (iteration >= 4 && change >= before))
            break;
        before = change;
    }
    return true;
}

/* Past a kink, a mode that seemed to die may not decay at all, and then needs its initial value. */
bool rk_path_solve(rk_path *self, rk_fault *fault, const rk_modes *modes, const double *centre,
                   double from, double length)
{
    self->modes_may_die = true;
    bool any_dies = false;
    for (int i = 0; i < modes->size; i++)
        any_dies = any_dies || dies(self, modes, i, length);
    bool solved = iterate(self, fault, modes, centre, from, length);
    if (!solved && any_dies) {
        self->modes_may_die = false;
        solved = iterate(self, fault, modes, centre, from, length);
    }
    if (solved)
        solve_sensitivity(self, modes, length);
    return solved;
}

void rk_path_linearize(rk_path *self, const rk_modes *modes, const rk_cheb *jacobian, double length)
{
    const int entries = self->field->outputs * self->field->variables;
    for (int node = 0; node < self->degree; node++)
        for (int e = 0; e < entries; e++)
            self->jacobians[node * entries + e] =
                rk_interval_point(sum_terms(jacobian + e, self->places[node].values));
    build_matrix(self, modes, length);
    factor(self);
    solve_sensitivity(self, modes, length);
}
