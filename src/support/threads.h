/* Work shared among threads. They end before each call returns, so the process may fork between
 * calls; a pool that outlives them, as OpenMP's does, leaves the child waiting for it for ever. */
#ifndef RK_SUPPORT_THREADS_H
#define RK_SUPPORT_THREADS_H

enum { RK_MAX_THREADS = 1024 };

/* `asked` where that is positive. Otherwise 1 inside a parallel region of the caller's OpenMP, else
 * OMP_NUM_THREADS, else the cores that this thread may run on. */
int rk_thread_count(int asked);

/* `thread` is below the number of threads, and tasks that run at the same time differ in it. */
typedef void rk_task(void *context, int index, int thread);

/* Runs tasks 0 .. count - 1, each under an rk_environment, and starts them in that order. Fewer
 * threads may take part than were asked for, so no task may wait for a later one to start. */
void rk_parallel_for(int count, int threads, rk_task *task, void *context);

#endif
