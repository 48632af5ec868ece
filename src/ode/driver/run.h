/* The driver: carries a set over the span with a stepper, and splits it where it must.
 *
 * The origin, a range for each variable, is covered by pieces, each with its own set. They advance
 * in rounds: one piece takes a step, and the others follow to its time. A piece that has grown too
 * nonlinear, or that cannot step, is replaced by the two halves of its origin, which are
 * integrated afresh from the start. So a piece's set always holds the solutions from its origin:
 * Theorem I8.
 *
 * A run serves one thread, and may be executed again and again; it allocates only for more pieces
 * than it has had. The caller holds an rk_environment. */
#ifndef RK_ODE_DRIVER_RUN_H
#define RK_ODE_DRIVER_RUN_H

#include "ode/driver/plan.h"
#include "ode/step/stepper.h"

/* One proved step of one piece. */
typedef struct {
    const rk_set *before;
    rk_interval from, to;
    rk_limit limit;
    rk_stepper *stepper;
} rk_step;

/* These enclose all the variables, over those of the times that lie within the step; there must
 * be some. The excess shrinks with the range of times, to no more than at the step's end. The
 * second keeps the correlations, and returns false on overflow. */
void rk_step_box(rk_interval *box, const rk_step *step, rk_interval times);
bool rk_step_set(rk_set *set, const rk_step *step, rk_interval times);

typedef struct rk_run rk_run;

/* Any may be NULL. An observer that returns false stops the run. */
typedef struct {
    /* Narrows a piece's set, at the start and after each step. False where nothing is left of it:
     * the piece is then dropped. */
    bool (*contract)(void *context, rk_set *set, rk_interval time);
    /* Together the steps cover every origin and time. After a split, some of that is covered
     * twice; the steps by which the halves catch up are not shown. */
    bool (*observe_step)(void *context, const rk_step *step);
    /* Called at the start, and whenever all the pieces have reached a new `time`. */
    bool (*observe_round)(void *context, const rk_run *run);
    void *context;
} rk_hooks;

typedef enum {
    RK_RUN_COMPLETE,
    RK_RUN_STALLED, /* `refusal` says why */
    RK_RUN_EMPTY,   /* the contractor dropped every piece */
    RK_RUN_STOPPED  /* by the watch, or an observer */
} rk_run_end;

typedef struct {
    rk_interval *origin;
    rk_set set;
    rk_interval time;
    rk_advice advice; /* for its next step */
    int rescues;      /* how many of its splits were for a step that failed */
    long steps;       /* since the start */
    double milestone; /* its time when its progress was last judged */
    bool dropped;
} rk_piece;

struct rk_run {
    const rk_ivp_plan *plan;
    /* From the plan; the caller may change them between executions. */
    rk_interval start, end;
    int max_pieces;
    double least_spread; /* pieces are split as if the whole set had at least this radius */

    /* What is proved so far. */
    rk_interval time;
    rk_interval *box; /* holds every solution at that time */
    long rounds;
    long limits[RK_LIMIT_COUNT]; /* the steps shown, by what limited them */
    rk_advice refusal;
    rk_piece *pieces; /* all at `time` during observe_round, and after a complete run */
    int piece_count;

    int pieces_made, piece_capacity;
    rk_stepper *stepper;
    rk_hooks hooks;
    rk_watch *watch;
    const rk_interval *origin;
    rk_set next;
    rk_map map;
    rk_interval *work;
    rk_arena arena; /* the caller may keep its own arrays here too */
};

void rk_run_init(rk_run *run, const rk_ivp_plan *plan);
void rk_run_clear(rk_run *run);

/* The origin is bounded; NULL takes the problem's own. The hooks and the watch may be NULL. */
rk_run_end rk_run_execute(rk_run *run, const rk_interval *origin, const rk_hooks *hooks,
                          rk_watch *watch);

#endif
