#include "ivp/tape/dynamics.h"

#include "support/memory.h"

enum { ANY_DEGREE = 1 << 20 };

static int degree_of(const rk_dynamics *field, const rk_instruction *node)
{
    const int a = node->a < 0 ? 0 : field->degrees[node->a];
    const int b = node->b < 0 ? a : field->degrees[node->b];
    switch (node->op) {
    case RK_CODE_CONSTANT:
    case RK_CODE_SIGN:
        return 0;
    case RK_CODE_TIME:
        return 1;
    case RK_CODE_VARIABLE:
        return node->variable % field->variables < field->outputs ? ANY_DEGREE : 0;
    case RK_CODE_MUL:
    case RK_CODE_SQR:
        return a + b < ANY_DEGREE ? a + b : ANY_DEGREE;
    case RK_CODE_DIV:
        return b ? ANY_DEGREE : a;
    default:
        if (node->op >= RK_CODE_SQRT)
            return a ? ANY_DEGREE : 0;
        return a > b ? a : b;
    }
}

void rk_dynamics_init(rk_dynamics *field, const rk_program *source, const int *roots, int outputs,
                      int variables)
{
    *field = (rk_dynamics){.outputs = outputs,
                           .variables = variables,
                           .values = RK_NEW(int, outputs),
                           .tangents = RK_NEW(int, outputs)};
    rk_program *tape = &field->tape;
    rk_program_time(tape);
    for (int i = 0; i < variables; i++)
        rk_program_variable(tape, i);
    rk_program_import(tape, field->values, source, roots, outputs);
    for (int i = 0; i < outputs; i++)
        if (field->value_end <= field->values[i])
            field->value_end = field->values[i] + 1;
    int capacity = 0;
    for (int i = 0; i < tape->count; i++) {
        RK_RESERVE(field->slopes, capacity, i + 1);
        field->slopes[i] = tape->nodes[i].op >= RK_CODE_SQRT ? rk_program_slope(tape, i) : -1;
    }
    field->tangent_start = tape->count;
    int *direction = RK_NEW(int, variables);
    for (int i = 0; i < variables; i++)
        direction[i] = rk_program_variable(tape, variables + i);
    rk_program_derive(tape, field->tangents, field->values, outputs, direction, RK_PROGRAM_ZERO);
    free(direction);
    for (int i = 0; i < outputs; i++)
        if (field->tangents[i] == RK_PROGRAM_ZERO)
            field->tangents[i] = rk_program_number(tape, 0);
    field->degrees = RK_NEW(int, tape->count);
    for (int i = 0; i < tape->count; i++)
        field->degrees[i] = degree_of(field, &tape->nodes[i]);
}

void rk_dynamics_clear(rk_dynamics *field)
{
    rk_program_clear(&field->tape);
    free(field->values);
    free(field->tangents);
    free(field->slopes);
    free(field->degrees);
    *field = (rk_dynamics){0};
}

int rk_dynamics_work_size(const rk_dynamics *field)
{
    return field->tape.count;
}

rk_fault rk_dynamics_enclose(rk_interval *values, rk_interval *jacobian, const rk_dynamics *field,
                             rk_interval time, const rk_interval *box, rk_interval *work)
{
    const int start = field->tangent_start, variables = field->variables;
    rk_fault fault = rk_program_evaluate(work, NULL, &field->tape, 0,
                                         jacobian ? start : field->value_end, time, box);
    for (int i = 0; i < field->outputs; i++)
        values[i] = work[field->values[i]];
    for (int j = 0; jacobian && !fault && j < variables; j++) {
        for (int i = 0; i < variables; i++)
            work[start + i] = rk_interval_point(i == j);
        fault = rk_program_evaluate(work, NULL, &field->tape, start + variables, field->tape.count,
                                    time, box);
        for (int i = 0; i < field->outputs; i++)
            jacobian[i * variables + j] = work[field->tangents[i]];
    }
    return fault;
}
