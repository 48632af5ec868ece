/* What every part of the library shares: statuses, errors, and the watch over long calls.
 *
 * The library keeps no global state, never prints and never exits; calls on different objects may
 * run in different threads. Like GMP beneath it, it aborts when memory runs out. */
#ifndef RKFIND_CORE_H
#define RKFIND_CORE_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define RK_API __attribute__((visibility("default")))
#else
#define RK_API
#endif

/* The values are the exit codes of the commands. */
typedef enum {
    RK_OK = 0,        /* done; where a question was asked, a proved yes */
    RK_NO = 1,        /* a proved no */
    RK_BAD_INPUT = 2, /* the error says why */
    RK_UNDECIDED = 3  /* a limit, an interrupt or a stall; what is reported still holds */
} rk_status;

/* Filled by a call that fails. Every function that takes one accepts NULL. */
typedef struct {
    int line;          /* from 1; 0 where the cause has no place in a text */
    int column;        /* from 1, in characters; 0 where there is none */
    char message[504]; /* one line, without the place */
} rk_error;

/* Lets the caller follow and stop a long call. Every function that takes one accepts NULL. */
typedef struct {
    /* Called often, by one thread at a time. `progress` is a line for a person, or NULL where
     * there is nothing new to say. Returning false stops the call, with RK_UNDECIDED. */
    bool (*keep_going)(void *context, const char *progress);
    void *context;
} rk_monitor;

/* "MAJOR.MINOR.PATCH". */
RK_API const char *rk_version(void);

/* Releases a string that the library returned. */
RK_API void rk_free(void *memory);

#ifdef __cplusplus
}
#endif

#endif
