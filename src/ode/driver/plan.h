/* The options of an integration, and what they come to once the defaults are filled in. */
#ifndef RK_ODE_DRIVER_PLAN_H
#define RK_ODE_DRIVER_PLAN_H

#include "ivp/problem.h"
#include "ode/hermite/shape.h"
#include "ode/step/scheme.h"

typedef enum { RK_METHOD_AUTOMATIC, RK_METHOD_RUNGE_KUTTA, RK_METHOD_CHAPLYGIN } rk_ode_method;

/* 0 and NULL stand for the defaults. */
struct rk_integrate_options {
    const rk_tableau *scheme;
    double tolerance, step, time_limit;
    int pieces;
    rk_ode_method method;
    rk_hermite_shape filter;
    rk_segment_observer *observer;
    void *context;
};

/* Costly to make, and never changed: the runs of all threads share one. */
typedef struct {
    const rk_ivp *problem;
    rk_ode_method kind;
    rk_hermite_shape filter;
    rk_ode_scheme method;
    bool scheme_given;
    double tolerance;
    double step; /* 0 for controlled steps */
    int max_pieces;
    rk_arena arena;
} rk_ivp_plan;

/* A plan that failed needs no clearing. */
rk_status rk_ivp_plan_init(rk_ivp_plan *plan, const rk_ivp *problem,
                           const rk_integrate_options *options, rk_watch *watch, rk_error *error);
void rk_ivp_plan_clear(rk_ivp_plan *plan);

#endif
