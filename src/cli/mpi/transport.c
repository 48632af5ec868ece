/* MPI's default error handler ends the job, so no call here returns a failure. */
#include "transport.h"

#include <limits.h>
#include <mpi.h>
#include <stdlib.h>
#include <time.h>

enum { SPINS_BEFORE_SLEEP = 200 };

static void send_to(void *context, int rank, const void *bytes, size_t length)
{
    (void)context;
    if (length > INT_MAX)
        MPI_Abort(MPI_COMM_WORLD, RK_UNDECIDED);
    MPI_Send(bytes, (int)length, MPI_BYTE, rank, 0, MPI_COMM_WORLD);
}

/* MPI_Probe would spin, and take a core from the ranks that are at work. */
static void *receive_from(void *context, int rank, size_t *length)
{
    (void)context;
    MPI_Status status;
    int arrived = 0, count = 0;
    for (int spins = 0; MPI_Iprobe(rank, 0, MPI_COMM_WORLD, &arrived, &status), !arrived;)
        if (spins < SPINS_BEFORE_SLEEP)
            spins++;
        else
            nanosleep(&(struct timespec){.tv_nsec = 50000}, NULL);
    MPI_Get_count(&status, MPI_BYTE, &count);
    void *bytes = malloc((size_t)count + 1);
    if (!bytes)
        MPI_Abort(MPI_COMM_WORLD, RK_UNDECIDED);
    MPI_Recv(bytes, count, MPI_BYTE, rank, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    *length = (size_t)count;
    return bytes;
}

static int start(rk_cluster *cluster, bool *threaded)
{
    int provided = 0, rank = 0;
    /* Only the main thread calls MPI, and only while no other is at work. */
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    MPI_Allreduce(MPI_IN_PLACE, &provided, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
    *threaded = provided >= MPI_THREAD_FUNNELED;
    *cluster = (rk_cluster){.send = send_to, .receive = receive_from};
    MPI_Comm_size(MPI_COMM_WORLD, &cluster->size);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    return rank;
}

RK_API const cli_transport rkfind_transport = {start, MPI_Finalize};
