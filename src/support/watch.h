/* A time limit and the caller's monitor, behind one question that any thread may ask. */
#ifndef RK_SUPPORT_WATCH_H
#define RK_SUPPORT_WATCH_H

#include <rkfind/core.h>
#include <stdatomic.h>

typedef enum { RK_RUNNING, RK_TIME_LIMIT, RK_INTERRUPTED } rk_stop_reason;

typedef struct rk_watch {
    struct rk_watch *outer; /* may be NULL */
    rk_monitor monitor;
    double start;
    _Atomic double deadline;
    double next_report; /* guarded by `busy` */
    atomic_bool busy;
    atomic_int reason;
} rk_watch;

/* Seconds on a monotonic clock. */
double rk_now(void);

/* A time limit of 0 is none. */
void rk_watch_init(rk_watch *watch, const rk_monitor *monitor, double time_limit);

/* Expires at that time of rk_now, or with the outer watch, if any. It reports to that. */
void rk_watch_init_within(rk_watch *watch, rk_watch *outer, double deadline);

static inline double rk_watch_deadline(rk_watch *watch)
{
    return atomic_load(&watch->deadline);
}

static inline void rk_watch_set_deadline(rk_watch *watch, double deadline)
{
    atomic_store(&watch->deadline, deadline);
}

/* True from the moment that the work should stop. A NULL watch never expires. */
bool rk_watch_expired(rk_watch *watch);

/* Passes a line to the monitor, at most ten times a second; cheap otherwise. */
void rk_watch_report(rk_watch *watch, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

static inline rk_stop_reason rk_watch_reason(rk_watch *watch)
{
    return watch ? (rk_stop_reason)atomic_load(&watch->reason) : RK_RUNNING;
}

#endif
