/* A start that is known to more digits than a double holds, with wishes for the proved point. */
#ifndef RK_EXISTENCE_GUESS_START_H
#define RK_EXISTENCE_GUESS_START_H

#include "system/system.h"

typedef struct {
    fmpq value;
    fmpq slack; /* a pin is at most this far from the value */
    bool firm;  /* the variable keeps exactly this value, if the equations allow it */
} rk_start_value;

typedef struct {
    rk_start_value *values; /* one for each variable of the system */
    int count;
    double tolerance; /* a relation that the start meets this well is no accident */
    double leeway;    /* how far imposing relations may move the point; 0 for any small distance */
    double reach;     /* a solution further away than this is another one */
    const rk_node *wishes; /* nodes to keep at zero, where they are so within the tolerance */
    int wish_count;
    bool loose;  /* an inequality is made active only where it fails */
    bool insist; /* drop the relations only where they leave no solution */
    bool steady; /* choose pins so that the point moves least, whatever field results */
} rk_start;

/* Everything starts as zero. */
void rk_start_init(rk_start *start, int count);
void rk_start_clear(rk_start *start);

#endif
