/* What a global filter of k steps keeps with a set: the solutions at its last k nodes as one set,
 * so that their correlations, and Lohner's frame, span all of them. */
#ifndef RK_ODE_HERMITE_BLOCK_H
#define RK_ODE_HERMITE_BLOCK_H

#include "ode/hermite/shape.h"
#include "ode/sets/set.h"
#include "ode/taylor/lanes.h"

typedef struct {
    /* The states at each node in turn, and then the parameters. A solution is a point of this set
     * plus the shift, which is what rounding took from the centre. As an error, that would add up
     * over very many steps. */
    rk_set joint;
    double *shift;
    rk_interval times[RK_HERMITE_MAX_NODES - 1];
    /* Nodes by variables: the solutions since the node before, with a slice of the times in each
     * lane. */
    rk_lanes *tubes;
    rk_lanes tube_times[RK_HERMITE_MAX_NODES - 1];
} rk_hermite_block;

/* The block in a set's memory, which is made if there is none. */
rk_hermite_block *rk_hermite_block_of(rk_set *set, int nodes, rk_arena *arena);

/* Holds one variable of the solutions. */
rk_interval rk_hermite_block_box(const rk_hermite_block *block, int variable);

/* Makes a set the last node of a block; the other nodes are 0. */
void rk_hermite_block_embed(rk_hermite_block *block, const rk_set *set);
/* Sets a set to one that holds the last node. */
void rk_hermite_block_project(rk_set *set, const rk_hermite_block *block);

#endif
