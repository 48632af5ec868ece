/* Chaplygin's inequalities as the paper states them: a bounding function on each side of each
 * state, across which the field points inward. They see that a kink or a strong nonlinearity treats
 * the two sides of a set differently, which a bound on |error| cannot. Theorem C4 of docs/stiff.md.
 */
#include "ode/chaplygin/envelope.h"

enum { BISECTIONS = 10 };

/* A bounding function is the path plus a line, whose offsets are at the two ends of the step. */
typedef struct {
    int state;
    double side; /* 1 above the solutions, -1 below */
    double first;
} face;

static rk_cheb bounding_function(const rk_envelope *envelope, const face *f, double last)
{
    rk_cheb bound = envelope->approximation->path[f->state];
    bound.terms[0] += (last + f->first) / 2;
    bound.terms[1] += (last - f->first) / 2;
    return bound;
}

/* The hypothesis of Theorem C4, with the other variables anywhere in the tube. */
static bool points_inward(rk_envelope *envelope, const face *f, const rk_cheb *bound)
{
    rk_cheb defect;
    rk_envelope_place_variables(envelope, 0);
    *rk_curve_variable(&envelope->curve, f->state) = *bound;
    if (rk_curve_evaluate(&envelope->curve))
        return false;
    rk_cheb_velocity(&defect, bound, envelope->length);
    rk_cheb_sub(&defect, &defect, rk_curve_value(&envelope->curve, f->state));
    const rk_interval range = rk_cheb_range(&defect);
    return f->side > 0 ? range.lo > 0 : range.hi < 0;
}

static double outer_end(rk_ball x, double side)
{
    const rk_interval range = rk_ball_to_interval(x);
    return side > 0 ? range.hi : range.lo;
}

static double inner_end(rk_ball x, double side)
{
    return outer_end(x, -side);
}

/* Moves one end of an interval towards the other, by bisection on the last offset. */
static double narrow_end(rk_envelope *envelope, face f, const rk_cheb_place *start,
                         const rk_cheb_place *end, double outer, double inner)
{
    const rk_cheb *path = envelope->approximation->path + f.state;
    const rk_interval before = envelope->set->box[f.state];
    const double edge = f.side > 0 ? before.hi : before.lo, arrival = rk_cheb_at(path, end).mid;
    const double margin = 0x1p-49 * (fabs(edge) + fabs(outer) + rk_cheb_magnitude(path)) + 1e-100;
    f.first = edge - rk_cheb_at(path, start).mid + f.side * margin;
    for (int i = 0; i < BISECTIONS; i++) {
        /* The first trial is the cheapest way to see that there is nothing to gain. */
        const double trial = i ? (outer + inner) / 2 : outer + 0x1p-10 * (inner - outer);
        const rk_cheb bound = bounding_function(envelope, &f, trial - arrival);
        const double reached = outer_end(rk_cheb_at(&bound, end), f.side);
        if (f.side * inner_end(rk_cheb_at(&bound, start), f.side) >= f.side * edge &&
            f.side * reached < f.side * outer && points_inward(envelope, &f, &bound))
            outer = reached;
        else if (i == 0)
            break;
        else
            inner = trial;
    }
    return outer;
}

void rk_faces_narrow(rk_interval *box, rk_envelope *envelope, rk_interval fractions)
{
    rk_cheb_place start, end;
    rk_cheb_place_init(&start, rk_interval_point(0), envelope->approximation->degree);
    rk_cheb_place_init(&end, fractions, envelope->approximation->degree);
    for (int i = 0; i < envelope->states; i++) {
        const rk_interval wide = box[i];
        const rk_interval narrow = {
            narrow_end(envelope, (face){i, -1, 0}, &start, &end, wide.lo, wide.hi),
            narrow_end(envelope, (face){i, 1, 0}, &start, &end, wide.hi, wide.lo)};
        if (!rk_interval_is_empty(narrow)) /* it may be, where a restriction left no solution */
            box[i] = narrow;
    }
}
