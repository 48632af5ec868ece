/* The cone of some slots is the steps that they depend on. A gradient visits only those. */
#ifndef RK_SYSTEM_CONES_H
#define RK_SYSTEM_CONES_H

#include "system/tape.h"

/* Start from {0}. Lowering `count` drops the last cones. */
typedef struct {
    int count, capacity;
    size_t *starts; /* cone k is slots[starts[k] .. starts[k + 1] - 1], operands first */
    int *slots;
    size_t slot_capacity;
    int *marks, *stack, mark;
} rk_cones;

/* Appends one cone. All cones of a list are of one tape. */
void rk_cones_add(rk_cones *cones, const rk_tape *tape, const int *roots, int count);
void rk_cones_clear(rk_cones *cones);

#endif
