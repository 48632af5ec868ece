/* One expression, on its way to polynomials. */
#ifndef RK_MODEL_USER_LOWERING_H
#define RK_MODEL_USER_LOWERING_H

#include "model/user/user.h"

typedef struct {
    rk_model *model;
    rk_system *system;
    rk_user *user; /* gains a limit for each measure */
    const rk_user_text *text;
    rk_error error; /* placed within the expression */
} rk_lowering;

/* `pressed` is 1 where a larger value can only help, -1 where a smaller can, and otherwise 0. */
rk_status rk_lower(rk_node *result, rk_lowering *state, int root, int pressed);
/* The same hint for an operand of the node: 0 is the left. */
int rk_operand_pressed(const rk_user_text *text, int node, int operand, int pressed);

void rk_user_add_limit(rk_user *user, rk_limit limit);
/* The place among a tableau's entries, of a name that rk_lower accepts. */
int rk_entry_named(const rk_expr_node *at, int stages);

#endif
