/* Contractors: each narrows a box and loses no solution of the workspace's problem whose objective
 * is within the cutoff. Returning false proves that the box holds none. */
#ifndef RK_SEARCH_CONTRACTORS_CONTRACTOR_H
#define RK_SEARCH_CONTRACTORS_CONTRACTOR_H

#include "search/workspace.h"

typedef struct {
    const char *name;
    bool (*contract)(rk_interval *box, rk_workspace *workspace);
} rk_contractor;

const rk_contractor *rk_contractor_of(rk_contractor_kind kind);

/* Applies one contractor, and keeps its tally. */
bool rk_contract_by(rk_interval *box, rk_workspace *workspace, rk_contractor_kind kind);

/* All of them, each for as long as it pays. `depth` is that of the box in the search. */
bool rk_contract(rk_interval *box, rk_workspace *workspace, int depth);

bool rk_contract_to_value_sets(rk_interval *box, rk_workspace *workspace);
bool rk_contract_by_propagation(rk_interval *box, rk_workspace *workspace);
bool rk_contract_by_newton(rk_interval *box, rk_workspace *workspace);
bool rk_contract_by_shaving(rk_interval *box, rk_workspace *workspace);
bool rk_contract_by_linear_program(rk_interval *box, rk_workspace *workspace);
bool rk_contract_by_lagrangian(rk_interval *box, rk_workspace *workspace);

/* Sets the workspace's scores from the forms that the last Newton step left. */
void rk_score_variables(rk_workspace *workspace);

/* The variable to bisect, among those that are not `excluded` (a list that ends with -1, or NULL);
 * -1 where all are thin. */
int rk_choose_variable(const rk_interval *box, const rk_workspace *workspace, const int *excluded);

#endif
