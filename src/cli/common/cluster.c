#include "cluster.h"

#include "../mpi/transport.h"
#include <dlfcn.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* For the exit handler, which takes no argument. */
static const cli_transport *transport;
static rk_cluster cluster;

static bool is_one_of_several_ranks(void)
{
    static const char *const SIZES[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"};
    for (size_t k = 0; k < sizeof SIZES / sizeof *SIZES; k++) {
        const char *size = getenv(SIZES[k]);
        if (size)
            return strtol(size, NULL, 10) > 1;
    }
    return getenv("PMIX_RANK") != NULL;
}

/* The module lies at a fixed path from the program, in the build tree and where it is installed. */
static const cli_transport *load_transport(void)
{
    char program[PATH_MAX], path[PATH_MAX + sizeof RK_MPI_MODULE];
    const ssize_t length = readlink("/proc/self/exe", program, sizeof program - 1);
    program[length > 0 ? length : 0] = '\0';
    const char *slash = strrchr(program, '/');
    snprintf(path, sizeof path, "%.*s%s", slash ? (int)(slash + 1 - program) : 0, program,
             RK_MPI_MODULE);
    void *module = dlopen(path, RTLD_NOW | RTLD_GLOBAL);
    return module ? dlsym(module, CLI_TRANSPORT_SYMBOL) : NULL;
}

static void leave_cluster(void)
{
    rk_find_dismiss(&cluster);
    transport->finish();
}

const rk_cluster *cli_join_cluster(const cli_command *command, bool *threaded)
{
    if (!is_one_of_several_ranks())
        return NULL;
    transport = load_transport();
    if (!transport)
        cli_fail(&(cli_session){.command = command},
                 "started as one of several ranks, but without MPI support: %s", dlerror());
    if (transport->start(&cluster, threaded) == 0) {
        atexit(leave_cluster);
        return &cluster;
    }
    /* Rank 0 needs this rank's boxes back before it can save them. */
    signal(SIGINT, SIG_IGN);
    signal(SIGTERM, SIG_IGN);
    rk_find_serve(&cluster);
    transport->finish();
    exit(RK_OK);
}
