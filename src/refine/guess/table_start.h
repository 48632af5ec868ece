/* Where the prover starts from a rounded table, and what it should keep. */
#ifndef RK_REFINE_GUESS_TABLE_START_H
#define RK_REFINE_GUESS_TABLE_START_H

#include "existence/guess/start.h"
#include "refine/table_model.h"

typedef struct {
    rk_start start;
    rk_node *wishes;
    double rounding; /* about how far the table is from a scheme; 0 below the range of doubles */
    bool faulty;     /* it misses its conditions by far more than any rounding */
} rk_table_start;

/* Adds nodes to the model, but no constraints. */
void rk_table_start_init(rk_table_start *guess, rk_table_model *table);
void rk_table_start_clear(rk_table_start *guess);

#endif
