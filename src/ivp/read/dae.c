/* The lines of a DAE. Each algebraic variable becomes a state, whose derivative is built here. */
#include "ivp/read/reader.h"

#include "support/memory.h"

enum { MOST_ALGEBRAIC = 40 };

/* algebraic z in [-2, -0.5] */

static rk_status read_algebraic(rk_ivp_reader *reader, rk_statement statement)
{
    if (rk_reader_declare_range(reader, &statement) != RK_OK)
        return RK_BAD_INPUT;
    if (!rk_cursor_at_end(&statement.rest))
        return rk_cursor_expected(&statement.rest, "the end of the line", reader->error);
    rk_dae *algebraic = &reader->problem->algebraic;
    algebraic->line = algebraic->count ? algebraic->line : statement.place.line;
    if (++algebraic->count > MOST_ALGEBRAIC)
        return RK_FAIL_AT(reader->error, statement.place.line, 1,
                          "a problem may have at most %d algebraic variables", MOST_ALGEBRAIC);
    return rk_reader_add_state(reader);
}

static rk_status finish_algebraic(rk_ivp_reader *reader)
{
    rk_dae *algebraic = &reader->problem->algebraic;
    rk_interval *range = algebraic->ranges =
        RK_OWNED(reader->problem, rk_interval, algebraic->count);
    for (int i = 0; i < reader->count; i++)
        if (reader->statements[i].kind == &rk_algebraic_lines &&
            rk_reader_range(reader, range++, reader->statements[i].root) != RK_OK)
            return RK_BAD_INPUT;
    return RK_OK;
}

const rk_ivp_line_kind rk_algebraic_lines = {"algebraic", read_algebraic, NULL, finish_algebraic};

/* 0 = (y + 1)*z + 2 */

static rk_status read_residual(rk_ivp_reader *reader, rk_statement statement)
{
    rk_cursor_advance(&statement.rest, strspn(statement.rest.text, ".0"));
    rk_reader_take_equals(&statement.rest);
    return rk_reader_keep(reader, statement);
}

/* G_z z' = -(G_t + G_x x'), on the tape. Each row has the right-hand side last. Rows that are
 * used up are all zero. */
typedef struct {
    rk_program *tape;
    int size;
    int rows[MOST_ALGEBRAIC][MOST_ALGEBRAIC + 1];
    int pivots[MOST_ALGEBRAIC][MOST_ALGEBRAIC + 1]; /* by stage */
    int columns[MOST_ALGEBRAIC];
} linear_system;

/* Whether an entry cannot vanish while the matrix is regular. */
static bool is_safe_pivot(const linear_system *system, int row, int column)
{
    const int entry = system->rows[row][column];
    if (entry == RK_PROGRAM_ZERO)
        return false;
    int in_row = 0, in_column = 0, rows = 0, columns = 0;
    for (int i = 0; i < system->size; i++) {
        bool row_used = false, column_used = false;
        for (int j = 0; j < system->size; j++) {
            row_used = row_used || system->rows[i][j] != RK_PROGRAM_ZERO;
            column_used = column_used || system->rows[j][i] != RK_PROGRAM_ZERO;
        }
        rows += row_used;
        columns += column_used;
        in_row += system->rows[row][i] != RK_PROGRAM_ZERO;
        in_column += system->rows[i][column] != RK_PROGRAM_ZERO;
    }
    const rk_instruction *node = &system->tape->nodes[entry];
    return in_column == 1 || (in_row == 1 && rows == columns) ||
           (node->op == RK_CODE_CONSTANT && !rk_interval_contains(node->value, 0));
}

/* Fills the stage's pivot row, and returns its column, or -1 where no entry is left. Without a
 * safe pivot it takes the rows' sum weighted by a column, as Gram-Schmidt does, whose pivot is a
 * sum of squares. So no pivot vanishes unless the matrix is singular. */
static int choose_pivot(linear_system *system, int *pivot)
{
    const int k = system->size;
    int column = -1;
    for (int at = 0; at < k * k; at++) {
        int *row = system->rows[at / k];
        column = row[at % k] == RK_PROGRAM_ZERO ? column : at % k;
        if (!is_safe_pivot(system, at / k, at % k))
            continue;
        for (int j = 0; j <= k; j++) {
            pivot[j] = row[j];
            row[j] = RK_PROGRAM_ZERO;
        }
        return column;
    }
    for (int j = 0; column >= 0 && j <= k; j++) {
        pivot[j] = RK_PROGRAM_ZERO;
        for (int i = 0; i < k; i++) {
            const int weight = system->rows[i][column];
            const int term =
                j == column && weight != RK_PROGRAM_ZERO
                    ? rk_program_unary(system->tape, RK_CODE_SQR, weight)
                    : rk_program_combine(system->tape, RK_CODE_MUL, weight, system->rows[i][j]);
            pivot[j] = rk_program_combine(system->tape, RK_CODE_ADD, pivot[j], term);
        }
    }
    return column;
}

static void eliminate(linear_system *system, const int *pivot, int column)
{
    rk_program *tape = system->tape;
    for (int i = 0; i < system->size; i++) {
        int *row = system->rows[i];
        if (row[column] == RK_PROGRAM_ZERO)
            continue;
        const int factor = rk_program_binary(tape, RK_CODE_DIV, row[column], pivot[column]);
        row[column] = RK_PROGRAM_ZERO;
        for (int j = 0; j <= system->size; j++)
            if (j != column)
                row[j] =
                    rk_program_combine(tape, RK_CODE_SUB, row[j],
                                       rk_program_combine(tape, RK_CODE_MUL, factor, pivot[j]));
    }
}

/* Theorem T6. Each pivot is a divisor of the result, so wherever that is defined, the matrix is
 * regular. False where its pattern of zeros makes it singular. */
static bool solve(linear_system *system, rk_ivp_variable *unknowns)
{
    rk_program *tape = system->tape;
    const int k = system->size;
    for (int stage = 0; stage < k; stage++) {
        system->columns[stage] = choose_pivot(system, system->pivots[stage]);
        if (system->columns[stage] < 0)
            return false;
        eliminate(system, system->pivots[stage], system->columns[stage]);
    }
    for (int stage = k - 1; stage >= 0; stage--) {
        const int *pivot = system->pivots[stage], column = system->columns[stage];
        int rest = pivot[k] == RK_PROGRAM_ZERO ? rk_program_number(tape, 0) : pivot[k];
        for (int j = 0; j < k; j++)
            if (j != column)
                rest = rk_program_combine(
                    tape, RK_CODE_SUB, rest,
                    rk_program_combine(tape, RK_CODE_MUL, pivot[j], unknowns[j].derivative));
        unknowns[column].derivative = rk_program_binary(tape, RK_CODE_DIV, rest, pivot[column]);
    }
    return true;
}

static bool derive_algebraic(rk_ivp *problem, const int *residuals)
{
    const int k = problem->algebraic.count, first = problem->states - k;
    RK_SCOPED linear_system *system = RK_NEW(linear_system, 1);
    rk_program *tape = system->tape = &problem->tape;
    system->size = k;
    int *rates = RK_NEW(int, problem->count), column[MOST_ALGEBRAIC];
    const int one = rk_program_number(tape, 1);
    for (int j = 0; j <= k; j++) {
        for (int v = 0; v < problem->count; v++)
            rates[v] = j < k ? (v == first + j ? one : RK_PROGRAM_ZERO)
                             : (v < first ? problem->variables[v].derivative : RK_PROGRAM_ZERO);
        rk_program_derive(tape, column, residuals, k, rates, j < k ? RK_PROGRAM_ZERO : one);
        for (int i = 0; i < k; i++)
            system->rows[i][j] =
                j < k ? column[i]
                      : rk_program_combine(tape, RK_CODE_SUB, RK_PROGRAM_ZERO, column[i]);
    }
    const bool regular = solve(system, problem->variables + first);
    free(rates);
    return regular;
}

/* A kink or a switch in an equation would make z', or z, jump. */
static bool is_rough(const rk_ivp *problem, const rk_instruction *node)
{
    return (node->op >= RK_CODE_ABS && node->op <= RK_CODE_SIGN) || rk_ivp_jumps(problem, node);
}

static rk_status finish_residuals(rk_ivp_reader *reader)
{
    rk_ivp *problem = reader->problem;
    rk_dae *algebraic = &problem->algebraic;
    algebraic->nodes = RK_OWNED(problem, int, algebraic->count);
    int count = 0;
    for (int i = 0; i < reader->count; i++) {
        const rk_statement *statement = &reader->statements[i];
        const rk_cursor place = statement->place;
        if (statement->kind != &rk_residual_lines)
            continue;
        if (count == algebraic->count)
            return RK_FAIL_AT(reader->error, place.line, place.column,
                              "this equation has no algebraic variable of its own: add a line such "
                              "as algebraic z in [0, 1], or state it as an invariant");
        if (rk_reader_lower(reader, &algebraic->nodes[count], statement->root) != RK_OK)
            return RK_BAD_INPUT;
        if (rk_ivp_needs(problem, algebraic->nodes[count++], is_rough))
            return RK_FAIL_AT(reader->error, place.line, place.column,
                              "an algebraic equation must be smooth: it may not hold abs, min, max "
                              "or a value with 'until'");
    }
    if (count < algebraic->count)
        return RK_FAIL_AT(reader->error, algebraic->line, 1,
                          "each algebraic variable needs an equation 0 = ...: there are %d for %d",
                          count, algebraic->count);
    if (count && !derive_algebraic(problem, algebraic->nodes))
        return RK_FAIL_AT(reader->error, algebraic->line, 1,
                          "the Jacobian of the algebraic equations is singular everywhere, as they "
                          "do not determine each algebraic variable: the index is above 1. "
                          "Differentiate the constraint until the variable appears in it");
    return RK_OK;
}

const rk_ivp_line_kind rk_residual_lines = {NULL, read_residual, NULL, finish_residuals};
