#include "verify/region.h"

#include "analysis/guess/roots.h"
#include "diagnose/diagnosis.h"

static const int RAYS = 48, STEPS = 100;

/* With u = 2^-53, this covers 8000 roundings of a non-negative number. The longest chain is a
 * Horner sum of 2n operations, with under 20 more before and after it, and n <= RK_MAX_STAGES. */
static const double SAFETY = 1 + 0x1p-40;

/* The errors that cancellation exposes are relative to S = the sum of |middle[k]| reach^k, so each
 * coefficient carries its share. In the Taylor shift a term meets at most n complex products, of 3u
 * each, and n + 1 sums: (4n + 1) u S in all. The product w g[k] in is_smaller adds 3u |w| S, to the
 * term |w| error. 32 (n + 2) u is over eight times their sum, which leaves room for higher orders.
 * An underflow in the shift adds 2^-1074 reach^k at most, under 10^6 times; 1e-300 covers that, in
 * the constant where reach < 1 and otherwise in the highest term. */
static void read_polynomial(rk_region_polynomial *result, rk_poly f, int degree)
{
    result->degree = degree;
    for (int k = 0; k <= degree; k++) {
        const rk_interval c = k <= f.degree ? rk_scalar_interval(f.c + k) : rk_interval_point(0);
        result->middle[k] = rk_interval_mid(c);
        result->error[k] = rk_interval_radius(c) +
                           fabs(result->middle[k]) * 32 * (degree + 2) * 0x1p-53 +
                           (rk_interval_is_zero(c) ? 0 : 1e-300);
    }
}

/* f(centre + h), for |h| <= radius, is within `error` of this polynomial in h. */
typedef struct {
    double re[RK_MAX_STAGES + 1], im[RK_MAX_STAGES + 1], error;
} expansion;

static double modulus(double re, double im)
{
    return sqrt(re * re + im * im);
}

/* Above the modulus, as 0.4143 > sqrt(2) - 1, by 8% at most; and safe from underflow. */
static double modulus_bound(double re, double im)
{
    return rk_max(fabs(re), fabs(im)) + 0.4143 * rk_min(fabs(re), fabs(im));
}

static void expand(expansion *e, const rk_region_polynomial *f, double x, double y, double radius)
{
    const double reach = (modulus(x, y) + radius + RK_TINY) * SAFETY;
    int top = 0;
    *e = (expansion){0};
    for (int k = f->degree; k >= 0; k--) {
        e->re[k] = f->middle[k];
        e->error = e->error * reach + f->error[k];
        top = top == 0 && f->middle[k] != 0 ? k : top;
    }
    e->error = e->error * SAFETY + RK_TINY;
    for (int done = 0; done < top; done++)
        for (int k = top - 1; k >= done; k--) {
            e->re[k] += x * e->re[k + 1] - y * e->im[k + 1];
            e->im[k] += x * e->im[k + 1] + y * e->re[k + 1];
        }
}

/* Whether |f| < |g| on the disc, by Theorem V10. With the ratio at the centre as w, what f and g
 * share cancels. A NaN proves nothing. Nor does a norm that underflows: P(0) = Q(0) = 1 makes each
 * error at least 64u, which is then more than |g|. */
static bool is_smaller(const expansion *f, const expansion *g, int degree, double radius)
{
    const double norm = g->re[0] * g->re[0] + g->im[0] * g->im[0];
    const double re = (f->re[0] * g->re[0] + f->im[0] * g->im[0]) / norm;
    const double im = (f->im[0] * g->re[0] - f->re[0] * g->im[0]) / norm;
    const double ratio = modulus(re, im) * SAFETY;
    if (!(ratio < 1) || !isfinite(norm))
        return false;
    double rest = 0, drift = 0;
    for (int k = degree; k >= 0; k--) {
        if (!isfinite(f->re[k] + f->im[k] + g->re[k] + g->im[k]))
            return false;
        rest = rest * radius + modulus_bound(f->re[k] - (re * g->re[k] - im * g->im[k]),
                                             f->im[k] - (re * g->im[k] + im * g->re[k]));
        drift = drift * radius + (k ? modulus_bound(g->re[k], g->im[k]) : 0);
    }
    const double least = sqrt(norm) / SAFETY - (drift + g->error) * SAFETY;
    return least > 0 && (ratio + (rest + f->error + ratio * g->error) / least) * SAFETY < 1;
}

rk_cell_kind rk_region_classify(const rk_region *region, rk_interval real, rk_interval imaginary)
{
    if (!region->available)
        return RK_CELL_UNDECIDED;
    const double x = rk_interval_mid(real), y = rk_interval_mid(imaginary);
    /* rk_up adds RK_TINY, which is more than any side whose square underflows. */
    const double radius =
        rk_up(modulus(rk_interval_radius(real), rk_interval_radius(imaginary)) * SAFETY);
    expansion p, q;
    expand(&p, &region->p, x, y, radius);
    expand(&q, &region->q, x, y, radius);
    if (is_smaller(&p, &q, region->p.degree, radius))
        return RK_CELL_INSIDE;
    return is_smaller(&q, &p, region->p.degree, radius) ? RK_CELL_OUTSIDE : RK_CELL_UNDECIDED;
}

static void show_point(rk_region *region, double complex z)
{
    if (!(cabs(z) < 1e8))
        return;
    region->real = rk_interval_hull(region->real, rk_interval_point(creal(z)));
    region->imaginary =
        rk_interval_hull(region->imaginary, (rk_interval){-fabs(cimag(z)), fabs(cimag(z))});
}

/* Shows where each ray from the start first reaches that kind of point, if that is near. */
static void show_surroundings(rk_region *region, double complex start, double reach,
                              rk_cell_kind end)
{
    for (int ray = 0; ray < RAYS; ray++)
        for (int step = 1; step <= STEPS; step++) {
            const double complex z =
                start + reach * step / STEPS * cexp(CMPLX(0, 2 * M_PI * ray / RAYS));
            if (rk_region_classify(region, rk_interval_point(creal(z)),
                                   rk_interval_point(cimag(z))) == end) {
                show_point(region, z);
                break;
            }
        }
}

static void choose_window(rk_region *region, const rk_stability *r)
{
    const rk_interval length = rk_stability_real_interval(r);
    const bool bounded = r->p.degree > r->q.degree;
    if (isfinite(length.hi) && length.lo > 0) {
        show_point(region, -length.lo);
        if (bounded)
            show_surroundings(region, -length.lo / 2, 3 * length.lo, RK_CELL_OUTSIDE);
    }
    /* Where |R(inf)| < 1, the unstable part is bounded, and is shown whole. */
    const int n = region->q.degree;
    const double reach = fabs(region->p.middle[n]) < 0.9 * fabs(region->q.middle[n]) ? 6 : 1.2;
    double complex zeros[RK_MAX_STAGES];
    const int count = rk_poly_approximate_roots(zeros, r->p);
    double near = 1.8 * rk_max(-region->real.lo, region->imaginary.hi);
    for (int k = 0; k < region->pole_count; k++) {
        show_point(region, region->poles[k]);
        show_surroundings(region, region->poles[k], reach * cabs(region->poles[k]), RK_CELL_INSIDE);
        near = rk_max(near, 1.8 * cabs(region->poles[k]));
    }
    for (int k = 0; k < count; k++)
        if (cabs(zeros[k]) < near)
            show_point(region, zeros[k]);
}

void rk_region_init(rk_region *region, const rk_tableau *tableau, double uncertainty,
                    rk_watch *watch)
{
    rk_analysis analysis = rk_analysis_new(tableau, NULL, watch);
    rk_choose_reading(&analysis);
    analysis = rk_analysis_perturbed(&analysis, uncertainty);
    const rk_stability r = rk_stability_of_box(&analysis);
    *region = (rk_region){.available = r.available, .real = {-1, 0.5}, .imaginary = {-1, 1}};
    if (r.available) {
        const int degree = r.p.degree > r.q.degree ? r.p.degree : r.q.degree;
        read_polynomial(&region->p, r.p, degree);
        read_polynomial(&region->q, r.q, degree);
        /* As written, a repeated pole is exactly repeated, and a cancelled one is gone. */
        const bool rounded = analysis.rounded && r.q.degree > 0;
        const rk_stability written = rounded ? rk_stability_of(&analysis.written, NULL) : r;
        if (written.available)
            region->pole_count = rk_poly_approximate_roots(region->poles, written.q);
        choose_window(region, &r);
    }
    rk_analysis_free(&analysis);
}
