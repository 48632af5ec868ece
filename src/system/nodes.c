/* Sets of nodes: what they depend on, and their copies in another system. */
#include "system/system.h"

#include "support/memory.h"

int rk_system_mark(bool *needed, const rk_system *system, rk_node node)
{
    int count = 0;
    for (; !needed[node]; node = system->terms[node].left) {
        needed[node] = true;
        if (rk_term_is_leaf(&system->terms[node]))
            break;
        count += 1 + rk_system_mark(needed, system, system->terms[node].right);
    }
    return count;
}

void rk_system_copy_nodes(rk_node *nodes, int count, rk_system *target, const rk_system *source,
                          const rk_node *images)
{
    RK_SCOPED bool *needed = RK_NEW(bool, source->term_count);
    RK_SCOPED rk_node *copies = RK_NEW(rk_node, source->term_count);
    for (int k = 0; k < count; k++)
        rk_system_mark(needed, source, nodes[k]);
    for (rk_node n = 0; n < source->term_count; n++) {
        const rk_term term = source->terms[n];
        if (!needed[n])
            continue;
        if (term.kind == RK_TERM_CONSTANT)
            copies[n] = rk_system_constant(target, &source->constants[term.left]);
        else if (term.kind == RK_TERM_VARIABLE)
            copies[n] = images[term.left];
        else if (term.kind == RK_TERM_ADD)
            copies[n] = rk_system_add(target, copies[term.left], copies[term.right]);
        else if (term.kind == RK_TERM_SUB)
            copies[n] = rk_system_sub(target, copies[term.left], copies[term.right]);
        else
            copies[n] = rk_system_mul(target, copies[term.left], copies[term.right]);
    }
    for (int k = 0; k < count; k++)
        nodes[k] = copies[nodes[k]];
}

rk_node *rk_system_copy_variables(rk_system *target, const rk_system *source)
{
    rk_node *images = RK_NEW(rk_node, source->variable_count);
    for (int v = 0; v < source->variable_count; v++)
        images[v] = rk_system_variable(target, "", NULL, NULL);
    return images;
}

rk_node *rk_system_constraint_nodes(const rk_system *system)
{
    rk_node *nodes = RK_NEW(rk_node, system->constraint_count);
    for (int k = 0; k < system->constraint_count; k++)
        nodes[k] = system->constraints[k].node;
    return nodes;
}

rk_node *rk_system_equations(int *count, const rk_system *system)
{
    rk_node *nodes = RK_NEW(rk_node, system->constraint_count);
    *count = 0;
    for (int k = 0; k < system->constraint_count; k++)
        if (system->constraints[k].requirement == RK_IS_ZERO)
            nodes[(*count)++] = system->constraints[k].node;
    return nodes;
}
