/* The module that holds all use of MPI. rkfind loads it only under an MPI launcher. */
#ifndef RK_CLI_TRANSPORT_H
#define RK_CLI_TRANSPORT_H

#include <rkfind/find.h>

typedef struct {
    /* Fills the cluster, and returns this process's rank. *threaded is whether every rank may start
     * threads. */
    int (*start)(rk_cluster *cluster, bool *threaded);
    int (*finish)(void);
} cli_transport;

#define CLI_TRANSPORT_SYMBOL "rkfind_transport"

#endif
