/* Joining the other ranks, where an MPI launcher started this process. */
#ifndef RK_CLI_CLUSTER_H
#define RK_CLI_CLUSTER_H

#include "cli.h"
#include <rkfind/find.h>

/* Without a launcher, returns NULL at no cost. Rank 0 gets the cluster, which is dismissed when it
 * exits. The other ranks serve it, and exit without returning. Where MPI allows no threads,
 * it clears *threaded. */
const rk_cluster *cli_join_cluster(const cli_command *command, bool *threaded);

#endif
