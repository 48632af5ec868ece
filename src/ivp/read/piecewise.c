/* steer = u1 until 1, u2 until 2.5, u3
 *
 * The named statement has the first value as its root and the first time as its argument. A
 * statement with no name follows for each further piece; the last has no time. */
#include "ivp/read/reader.h"

#include "support/memory.h"

static rk_status read_piece(rk_ivp_reader *reader, rk_cursor *line)
{
    const unsigned flags = RK_PARSE_PREFIX | RK_PARSE_ARITHMETIC;
    rk_statement *piece = &reader->statements[reader->count - 1];
    if (rk_expr_parse(&piece->root, &reader->graph, line, flags, reader->error) != RK_OK)
        return RK_BAD_INPUT;
    if (rk_cursor_at_end(line))
        return RK_OK;
    if (!rk_cursor_accept_word(line, "until"))
        return rk_cursor_expected(line, "'until' and a time", reader->error);
    if (rk_expr_parse(&piece->argument, &reader->graph, line, flags, reader->error) != RK_OK)
        return RK_BAD_INPUT;
    const bool comma = rk_cursor_accept(line, ",") || rk_cursor_accept(line, ";");
    if (!rk_cursor_accept_word(line, "then") && !comma)
        return rk_cursor_expected(line, "',' and the value after that time", reader->error);
    return RK_OK;
}

static rk_status read_piecewise(rk_ivp_reader *reader, rk_statement piece)
{
    rk_reader_take_equals(&piece.rest);
    do {
        if (rk_reader_add(reader, piece) != RK_OK ||
            (piece.name && rk_reader_declare(reader) != RK_OK) ||
            read_piece(reader, &piece.rest) != RK_OK)
            return RK_BAD_INPUT;
        piece.name = NULL;
    } while (reader->statements[reader->count - 1].argument >= 0);
    return RK_OK;
}

/* Times with one enclosure share a switch; check_switch refuses those that may differ. */
static rk_status find_switch(rk_ivp_reader *reader, int *node, rk_interval time, int root)
{
    rk_ivp *problem = reader->problem;
    int at = 0;
    while (at < problem->switch_count && problem->switches[at].time.hi < time.lo)
        at++;
    if (at < problem->switch_count && problem->switches[at].time.lo <= time.hi) {
        const rk_switch *same = &problem->switches[at];
        *node = rk_program_variable(&problem->tape, same->variable);
        return same->time.lo == time.lo && same->time.hi == time.hi
                   ? RK_OK
                   : rk_reader_fail(reader, root,
                                    "this time is too close to another for double precision");
    }
    if (rk_reader_add_variable(reader, node, NULL, rk_interval_point(0), root) != RK_OK)
        return RK_BAD_INPUT;
    RK_RESERVE(problem->switches, problem->switch_capacity, problem->switch_count + 1);
    memmove(problem->switches + at + 1, problem->switches + at,
            (size_t)(problem->switch_count++ - at) * sizeof(rk_switch));
    problem->switches[at] = (rk_switch){time, problem->count - 1};
    return RK_OK;
}

/* The sum of each value times (the switch before it - the switch after it). */
rk_status rk_reader_lower_pieces(rk_ivp_reader *reader, rk_statement *statement)
{
    rk_program *tape = &reader->problem->tape;
    int sum = RK_PROGRAM_ZERO, begun = rk_program_number(tape, 1);
    double earliest = -HUGE_VAL;
    for (const rk_statement *piece = statement; begun != RK_PROGRAM_ZERO; piece++) {
        int value = 0, ended = RK_PROGRAM_ZERO;
        if (rk_reader_lower(reader, &value, piece->root) != RK_OK)
            return RK_BAD_INPUT;
        if (piece->argument >= 0) {
            rk_interval time;
            if (rk_reader_number(reader, &time, piece->argument) != RK_OK)
                return RK_BAD_INPUT;
            if (time.lo <= earliest)
                return rk_reader_fail(reader, piece->argument,
                                      "the times after 'until' must increase");
            if (find_switch(reader, &ended, time, piece->argument) != RK_OK)
                return RK_BAD_INPUT;
            earliest = time.hi;
        }
        const int weight = rk_program_combine(tape, RK_CODE_SUB, begun, ended);
        sum = rk_program_combine(tape, RK_CODE_ADD, sum,
                                 rk_program_binary(tape, RK_CODE_MUL, weight, value));
        begun = ended;
    }
    statement->node = sum;
    return RK_OK;
}

static rk_status finish_piece(rk_ivp_reader *reader, rk_statement *piece)
{
    return piece->name ? rk_reader_resolve(reader, piece) : RK_OK;
}

/* For two times with one enclosure. The run takes them as one, and what happens between them would
 * be lost. */
static bool may_differ(const rk_ivp_reader *reader, rk_interval time, int a, int b)
{
    return time.lo != time.hi && !rk_reader_are_equal(reader, a, b);
}

/* `roots` has, for each switch, the first expression seen of its time, or -1. */
static rk_status check_switch(rk_ivp_reader *reader, int *roots, int root)
{
    const rk_ivp *problem = reader->problem;
    const rk_interval end = problem->end;
    rk_interval time;
    if (rk_reader_number(reader, &time, root) != RK_OK)
        return RK_BAD_INPUT;
    if (time.lo <= problem->start.hi)
        return rk_reader_fail(reader, root, "this time is not after the start of the span");
    if (rk_reader_is_blurred(reader, time) && time.lo < end.hi)
        return rk_reader_fail(reader, root, "this time " RK_BLURRED_TIME);
    const int span = rk_reader_find(reader, problem->time_name)->root;
    if (time.hi >= end.lo && time.lo < end.hi &&
        (time.lo != end.lo || time.hi != end.hi ||
         may_differ(reader, time, root, reader->graph.nodes[span].right)))
        return rk_reader_fail(reader, root,
                              "this time is too close to the end for double precision");
    int at = 0;
    while (problem->switches[at].time.lo != time.lo)
        at++;
    roots[at] = roots[at] < 0 ? root : roots[at];
    return may_differ(reader, time, root, roots[at])
               ? rk_reader_fail(reader, root,
                                "this time is too close to another for double precision")
               : RK_OK;
}

rk_status rk_reader_check_switches(rk_ivp_reader *reader)
{
    int roots[RK_IVP_MAX_VARIABLES];
    memset(roots, -1, sizeof roots);
    for (int i = 0; i < reader->count; i++) {
        const rk_statement *piece = &reader->statements[i];
        if (piece->kind == &rk_piecewise_lines && piece->argument >= 0 &&
            check_switch(reader, roots, piece->argument) != RK_OK)
            return RK_BAD_INPUT;
    }
    return RK_OK;
}

bool rk_reader_shadows_switch(rk_ivp_reader *reader, rk_interval time, int root)
{
    for (int i = 0; i < reader->count; i++) {
        const rk_statement *piece = &reader->statements[i];
        rk_interval other;
        if (piece->kind == &rk_piecewise_lines && piece->argument >= 0 &&
            rk_reader_number(reader, &other, piece->argument) == RK_OK && other.lo == time.lo &&
            other.hi == time.hi)
            return may_differ(reader, time, root, piece->argument);
    }
    return false;
}

const rk_ivp_line_kind rk_piecewise_lines = {NULL, read_piecewise, finish_piece, NULL};
