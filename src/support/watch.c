#include "support/watch.h"

#include "support/environment.h"
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <time.h>

static const double REPORT_INTERVAL = 0.1;

double rk_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void rk_watch_init(rk_watch *watch, const rk_monitor *monitor, double time_limit)
{
    watch->monitor = monitor ? *monitor : (rk_monitor){0};
    watch->start = watch->next_report = rk_now();
    watch->outer = NULL;
    atomic_init(&watch->deadline, time_limit > 0 ? watch->start + time_limit : HUGE_VAL);
    atomic_init(&watch->busy, false);
    atomic_init(&watch->reason, RK_RUNNING);
}

void rk_watch_init_within(rk_watch *watch, rk_watch *outer, double deadline)
{
    rk_watch_init(watch, NULL, 0);
    watch->outer = outer;
    rk_watch_set_deadline(watch, deadline);
}

static bool take_monitor(rk_watch *watch)
{
    return watch && watch->monitor.keep_going && !atomic_exchange(&watch->busy, true);
}

static void ask_monitor(rk_watch *watch, const char *progress)
{
    RK_GUARD_CALLBACK;
    if (!watch->monitor.keep_going(watch->monitor.context, progress))
        atomic_store(&watch->reason, RK_INTERRUPTED);
}

bool rk_watch_expired(rk_watch *watch)
{
    if (!watch)
        return false;
    if (rk_watch_reason(watch) != RK_RUNNING)
        return true;
    const double deadline = rk_watch_deadline(watch);
    if (rk_watch_expired(watch->outer))
        atomic_store(&watch->reason, rk_watch_reason(watch->outer));
    else if (deadline < HUGE_VAL && rk_now() > deadline)
        atomic_store(&watch->reason, RK_TIME_LIMIT);
    else if (take_monitor(watch)) {
        ask_monitor(watch, NULL);
        atomic_store(&watch->busy, false);
    }
    return rk_watch_reason(watch) != RK_RUNNING;
}

void rk_watch_report(rk_watch *watch, const char *format, ...)
{
    while (watch && watch->outer)
        watch = watch->outer;
    if (!take_monitor(watch))
        return;
    const double now = rk_now();
    if (now >= watch->next_report) {
        watch->next_report = now + REPORT_INTERVAL;
        char line[200];
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(line, sizeof line, format, arguments);
        va_end(arguments);
        ask_monitor(watch, line);
    }
    atomic_store(&watch->busy, false);
}
