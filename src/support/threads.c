/* For sched_getaffinity. NOLINTNEXTLINE(bugprone-reserved-identifier) */
#define _GNU_SOURCE
#include "support/threads.h"

#include "support/environment.h"
#include "support/memory.h"
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <unistd.h>

enum { STACK_BYTES = 8 << 20 }; /* some systems give a new thread far less than the first */

typedef struct {
    rk_task *task;
    void *context;
    int count;
    atomic_int next;
} task_list;

typedef struct {
    task_list *tasks;
    int number;
    pthread_t handle;
} worker;

#ifdef __ELF__
/* Null unless the program has an OpenMP runtime. */
extern int omp_in_parallel(void) __attribute__((weak));
#endif

static long available_cores(void)
{
#ifdef CPU_COUNT
    cpu_set_t cores;
    if (sched_getaffinity(0, sizeof cores, &cores) == 0)
        return CPU_COUNT(&cores);
#endif
    return sysconf(_SC_NPROCESSORS_ONLN);
}

int rk_thread_count(int asked)
{
    if (asked > 0)
        return asked;
#ifdef __ELF__
    if (omp_in_parallel && omp_in_parallel())
        return 1;
#endif
    const char *setting = getenv("OMP_NUM_THREADS");
    long count = setting ? strtol(setting, NULL, 10) : 0;
    if (count < 1)
        count = available_cores();
    return count < 1 ? 1 : count > RK_MAX_THREADS ? RK_MAX_THREADS : (int)count;
}

static void *run_tasks(void *argument)
{
    const worker *self = argument;
    task_list *tasks = self->tasks;
    RK_GUARD_ENVIRONMENT;
    for (int index; (index = atomic_fetch_add(&tasks->next, 1)) < tasks->count;)
        tasks->task(tasks->context, index, self->number);
    return NULL;
}

void rk_parallel_for(int count, int threads, rk_task *task, void *context)
{
    task_list tasks = {.task = task, .context = context, .count = count};
    const int wanted = (threads < count ? threads : count) - 1;
    RK_SCOPED worker *others = wanted > 0 ? RK_NEW(worker, wanted) : NULL;
    int started = 0;
    pthread_attr_t attributes;
    if (wanted > 0 && pthread_attr_init(&attributes) == 0) {
        pthread_attr_setstacksize(&attributes, STACK_BYTES);
        for (; started < wanted; started++) {
            worker *next = &others[started];
            *next = (worker){.tasks = &tasks, .number = started + 1};
            if (pthread_create(&next->handle, &attributes, run_tasks, next) != 0)
                break;
        }
        pthread_attr_destroy(&attributes);
    }
    run_tasks(&(worker){.tasks = &tasks});
    for (int k = 0; k < started; k++)
        pthread_join(others[k].handle, NULL);
}
