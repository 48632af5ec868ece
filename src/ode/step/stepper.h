/* What the driver asks of a method. A method's own struct starts with an rk_stepper. */
#ifndef RK_ODE_STEP_STEPPER_H
#define RK_ODE_STEP_STEPPER_H

#include "ivp/tape/program.h"
#include "ode/sets/set.h"
#include "ode/step/scheme.h"
#include "ode/step/time.h"

/* What kept a step from being longer. */
typedef enum {
    RK_LIMIT_DRIVER,       /* the fixed step, the end, or the pace at which steps may grow */
    RK_LIMIT_TOLERANCE,    /* the scheme's local error */
    RK_LIMIT_ENCLOSURE,    /* the a priori enclosure of the flow, or its remainder */
    RK_LIMIT_SENSITIVITY,  /* the same, for the derivative of the flow */
    RK_LIMIT_STAGES,       /* the proof that the implicit stages exist */
    RK_LIMIT_NONLINEARITY, /* the overestimate of a wide set */
    RK_LIMIT_FAULT,        /* the right-hand side is not proved defined and smooth */
    RK_LIMIT_COUNT
} rk_limit;

typedef struct {
    bool accepted;
    double length; /* advised: of the next step, or of this one where it was not accepted */
    rk_limit limit;
    rk_fault fault; /* with RK_LIMIT_FAULT; of an accepted step, RK_FAULT_KINK where it may have met
                       one */
    double stiffness; /* of an accepted step: its length over the fastest time scale, roughly */
    /* Of an accepted step: handed to the next start of that set. That gets 0 at the first, and
     * wherever the right-hand side has jumped. */
    int memo;
    bool too_wide; /* of an accepted step: a narrower set would allow far longer ones */
    bool leap;     /* of an accepted step: the length is to be tried, however much longer it is */
} rk_advice;

/* A refusal that advises that length. A fault overrides the limit. */
static inline rk_advice rk_advice_refuse(double length, rk_limit limit, rk_fault fault)
{
    return (rk_advice){.length = length, .limit = fault ? RK_LIMIT_FAULT : limit, .fault = fault};
}

typedef struct rk_stepper rk_stepper;

struct rk_stepper {
    /* Starts a step of at most `length` from a set, which stays in place until the next start.
     * Not accepted where no step of any length can be taken. */
    rk_advice (*start)(rk_stepper *self, const rk_set *set, rk_interval from, double length,
                       int memo);
    /* Tries to end it at `to`; may be called again with an earlier time. Where it is accepted,
     * every solution through the set exists and is unique up to `to`, and is then in `next`. */
    rk_advice (*attempt)(rk_stepper *self, rk_set *next, rk_interval to);
    /* After an accepted attempt: the flow from the set to each of the times, which lie within the
     * step. The map holds until the next call. */
    const rk_map *(*flow)(rk_stepper *self, rk_interval times);
    /* For the report, of the steps taken so far. The first appends a note, and may be NULL. */
    void (*remark)(const rk_stepper *self, rk_text *text);
    const char *method; /* a literal */
    const rk_ode_scheme *scheme;
};

#endif
