/* The length and the order that suit a Taylor enclosure, and other estimates from one. */
#ifndef RK_ODE_GUESS_TAYLOR_CONTROL_H
#define RK_ODE_GUESS_TAYLOR_CONTROL_H

#include "ode/step/stepper.h"
#include "ode/taylor/flow.h"

typedef struct {
    const rk_flow *flow;
    double tolerance;
    bool fixed_step;
    int highest_order;
    double size;     /* the set's largest deviation in a state */
    double *allowed; /* the local error, by state */
} rk_taylor_control;

int rk_taylor_order(int scheme_order, bool fixed_step);

/* The first is for a flow that was just expanded, and the second for one that was just proved. */
void rk_taylor_control_start(rk_taylor_control *self, rk_advice *advice, const rk_set *set);
void rk_taylor_control_judge(const rk_taylor_control *self, rk_advice *advice, double length);

/* Of the centre's solution. */
double rk_flow_velocity(const rk_flow *flow, int state, double elapsed);
double rk_flow_stiffness(const rk_flow *flow, double length);
/* Whether nonlinearity makes the set's last term so much larger than the centre's that it costs a
 * factor 8 in the step. */
bool rk_flow_is_too_wide(const rk_flow *flow);

#endif
