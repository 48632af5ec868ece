/* Chaplygin's bounding functions for a system. The solution from x is path + sensitivity (x -
 * centre) + error, and a differential inequality bounds the error in each mode. Theorem C1 and
 * Theorem C2 of docs/stiff.md. */
#ifndef RK_ODE_CHAPLYGIN_ENVELOPE_H
#define RK_ODE_CHAPLYGIN_ENVELOPE_H

#include "ode/chaplygin/comparison_system.h"
#include "ode/chaplygin/guess/path.h"
#include "ode/chaplygin/modes.h"
#include "ode/chebyshev/curve.h"
#include "ode/sets/set.h"

/* What drives the error. The step is controlled by each in its own way. */
typedef enum {
    RK_SOURCE_DEFECT,     /* of the path */
    RK_SOURCE_LINEAR,     /* the defect of the sensitivity, and the modes that it leaves out */
    RK_SOURCE_STATES,     /* the spread of df/dx over the tube */
    RK_SOURCE_PARAMETERS, /* the same for the parameters */
    RK_SOURCE_OTHER,      /* the path's miss of the centre, and rounding */
    RK_SOURCE_ALL,
    RK_SOURCE_COUNT
} rk_error_source;

typedef struct {
    const rk_path *approximation;
    const rk_modes *modes;
    int states, variables;
    rk_curve curve;
    rk_comparison_system comparison;

    double *start[RK_SOURCE_COUNT], *forcing[RK_SOURCE_COUNT]; /* by mode */
    double *reach;     /* variables: bounds |sensitivity (x - centre)| over the step */
    double *tube;      /* variables: the radius of the tube around the path */
    rk_cheb *jacobian; /* states by variables: the middle of its enclosure over the tube */
    bool kink;         /* whether the tube may meet one */

    const rk_set *set;
    const rk_cheb *sensitivity;
    double length;
    rk_cheb *product, *turned; /* states by variables */
    rk_cheb *row;              /* variables */
    rk_ball *form;             /* variables */
    double *rates;             /* modes by modes: the comparison matrix */
    double *spread;            /* states by variables: the radii of the Jacobian */
    double *sizes, *bound;     /* states */
} rk_envelope;

/* The approximation and the modes must outlive it. */
void rk_envelope_init(rk_envelope *self, const rk_dynamics *field, const rk_path *approximation,
                      const rk_modes *modes, rk_arena *arena);

/* Tries to prove that every solution from the set exists, is unique and has a bounded error, up to
 * from + length. Any sensitivity is sound, and it must stay in place. Where the proof fails, *fault
 * may say why. */
bool rk_envelope_prove(rk_envelope *self, rk_fault *fault, const rk_cheb *sensitivity,
                       const rk_set *set, rk_interval from, double length);

/* Puts the curve on the path, with the variables from `first_wide` on widened to the tube. */
void rk_envelope_place_variables(rk_envelope *self, int first_wide);

/* After a proof: bounds, by state, the error from a source at these fractions of the step. */
void rk_envelope_error(double *error, const rk_envelope *self, rk_error_source source,
                       rk_interval fractions);
/* After a proof: narrows the states of a box that holds the solutions at these fractions of the
 * step, which are at its end. */
void rk_faces_narrow(rk_interval *box, rk_envelope *envelope, rk_interval fractions);
/* Estimates, by state, the error that a defect of these sizes would leave at the end. */
void rk_envelope_respond(double *error, const rk_envelope *self, const double *defect);

#endif
