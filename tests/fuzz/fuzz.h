/* What the fuzz harnesses share. docs/testing.md says how to run them. */
#ifndef RK_TESTS_FUZZ_H
#define RK_TESTS_FUZZ_H

#include <rkfind/core.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

/* Aborts with the message unless the condition holds, which makes the input a finding. */
#define REQUIRE(holds, ...)                                                                        \
    do {                                                                                           \
        if (!(holds)) {                                                                            \
            fprintf(stderr, __VA_ARGS__);                                                          \
            fprintf(stderr, "\n%s:%d: %s\n", __FILE__, __LINE__, #holds);                          \
            abort();                                                                               \
        }                                                                                          \
    } while (0)

/* A refusal names its cause, on one line. */
static inline void require_a_cause(rk_status status, const rk_error *error)
{
    REQUIRE(status == RK_BAD_INPUT, "status %d", (int)status);
    REQUIRE(error->message[0] && !strchr(error->message, '\n') && error->line >= 0 &&
                error->column >= 0,
            "%d:%d: %s", error->line, error->column, error->message);
}

/* Stops a long call after the number of polls that the context points to. */
static inline bool count_down(void *polls, const char *progress)
{
    (void)progress;
    return --*(int *)polls > 0;
}

#endif
