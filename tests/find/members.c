#include "find/members.h"

#include "support/complex.h"
#include "support/harness.h"
#include "support/memory.h"
#include "tableau/tableau.h"
#include "trees/forest.h"

enum { MAX = RK_SPEC_MAX_STAGES };

static double *middles(const rk_member *member)
{
    const int count = rk_entry_count(member->proof.tableau->stages);
    rk_interval *entries = RK_NEW(rk_interval, count);
    double *values = RK_NEW(double, count);
    rk_tableau_enclose_doubles(entries, member->proof.tableau);
    for (int k = 0; k < count; k++)
        values[k] = rk_interval_mid(entries[k]);
    free(entries);
    return values;
}

double member_entry(const rk_member *member, int index)
{
    double *values = middles(member);
    const double value = values[index];
    free(values);
    return value;
}

static double dot(const double *x, const double *y, int count)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += x[i] * y[i];
    return sum;
}

/* The largest residual over the trees up to that order. */
static double defect(const double *a, const double *weights, int s, int order)
{
    rk_forest forest;
    rk_forest_init(&forest, order);
    double *phi = RK_NEW(double, (forest.count * s)), largest = 0;
    for (int t = 0; t < forest.count; t++) {
        const rk_tree *tree = &forest.trees[t];
        for (int i = 0; i < s; i++)
            phi[t * s + i] =
                t == 0 ? 1 : phi[tree->stem * s + i] * dot(&a[i * s], &phi[tree->branch * s], s);
        largest = fmax(largest, fabs(dot(weights, &phi[t * s], s) - 1 / (double)tree->density));
    }
    free(phi);
    rk_forest_clear(&forest);
    return largest;
}

/* |R(z)|, by solving (I - zA) y = 1. */
static double amplification(const double *a, int s, double complex z)
{
    double complex m[MAX][MAX + 1], r = 1;
    for (int i = 0; i < s; i++) {
        for (int j = 0; j < s; j++)
            m[i][j] = (i == j) - z * a[i * s + j];
        m[i][s] = 1;
    }
    for (int k = 0; k < s; k++)
        for (int i = 0; i < s; i++) {
            const double complex factor = i == k ? 0 : m[i][k] / m[k][k];
            for (int j = k; j <= s; j++)
                m[i][j] -= factor * m[k][j];
        }
    for (int i = 0; i < s; i++)
        r += z * a[rk_index_b(s, i)] * m[i][s] / m[i][i];
    return cabs(r);
}

static void check_stability(const double *a, const rk_spec *spec, const char *label)
{
    double largest = 0;
    for (int k = -40; k < 80; k++)
        for (int turn = 0; turn <= 4; turn++) {
            const double complex z = pow(1.1, k) * cexp(CMPLX(0, M_PI * (0.5 + turn / 8.0)));
            largest = fmax(largest, amplification(a, spec->stages, z));
        }
    CHECK(largest <= 1 + 1e-7, "%s: |R| reaches %.9f", label, largest);
    if (spec->l_stable)
        CHECK(amplification(a, spec->stages, CMPLX(-1e6, 1)) < 1e-2, "%s: R(inf) is not 0", label);
}

static void check_structure(const double *a, const rk_spec *spec, const char *label)
{
    const int s = spec->stages, first = spec->explicit_first_line || spec->fsal;
    const double bound = fmpq_get_d(spec->bound) + 1e-14;
    bool fits = true;
    for (int i = 0; i < s; i++) {
        const double b = a[rk_index_b(s, i)], c = a[rk_index_c(s, i)];
        fits &= fabs(b) <= bound && c >= fmpq_get_d(spec->lowest_node) - 1e-14 &&
                c <= fmpq_get_d(spec->highest_node) + 1e-14;
        fits &= !(spec->stiffly_accurate || spec->fsal) || fabs(a[(s - 1) * s + i] - b) < 1e-14;
        fits &= !spec->singly_diagonal || i < first || fabs(a[i * s + i] - a[s * s - 1]) < 1e-14;
        for (int j = 0; j < s; j++) {
            const bool zero = (spec->is_explicit && j >= i) || (spec->dirk && j > i) || i < first;
            fits &= fabs(a[i * s + j]) <= (zero ? 0 : bound);
        }
    }
    CHECK(fits, "%s: the box or the structure is not kept", label);
}

void check_member(const rk_member *member, const rk_spec *spec, const char *label)
{
    const int s = spec->stages, order = member->proof.tableau->order;
    double *a = middles(member);
    CHECK(member->proof.route != RK_ROUTE_NONE && member->proof.fit == RK_FIT_INSIDE, "%s", label);
    CHECK(order >= spec->order && defect(a, &a[rk_index_b(s, 0)], s, order) < 1e-12,
          "%s: not of order %d", label, order);
    if (spec->embedded_order > 0) {
        const double *row = &a[rk_index_embedded(s, 0)];
        CHECK(defect(a, row, s, spec->embedded_order) < 1e-12 &&
                  defect(a, row, s, spec->embedded_order + 1) > 1e-4,
              "%s: the second row does not estimate the error", label);
    }
    check_structure(a, spec, label);
    if (spec->a_stable || spec->l_stable)
        check_stability(a, spec, label);
    free(a);
}
