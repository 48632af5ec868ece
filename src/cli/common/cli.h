/* What the four commands share: flags, files, signals and the progress line. */
#ifndef RK_CLI_H
#define RK_CLI_H

#include <rkfind/core.h>
#include <stdio.h>

typedef struct {
    const char *name;  /* without the dashes */
    const char *value; /* what --help calls its value, or NULL for a switch */
    const char *help;
} cli_flag;

typedef struct {
    const char *name;
    const char *usage; /* what follows the name on the first line of --help */
    const char *summary;
    const cli_flag *flags; /* ends with {0}; --help and --version are implied */
    const char *examples;
} cli_command;

typedef struct {
    const char *flag;  /* the flag's name, or NULL for a positional argument */
    const char *value; /* NULL for a switch */
} cli_argument;

typedef struct {
    const cli_command *command;
    cli_argument *arguments; /* in the order given */
    int count;
    double start;
    bool progress_shown;
    int output_error; /* the errno of the first failure to write standard output */
} cli_session;

/* Parses the command line, and answers --help and --version. Exits on bad usage. */
void cli_start(cli_session *session, const cli_command *command, int argc, char **argv);
/* Returns the exit code: `status`, or 2 where standard output could not be written. */
int cli_finish(cli_session *session, rk_status status);

bool cli_has(const cli_session *session, const char *flag);
/* The last value given, or NULL. */
const char *cli_value(const cli_session *session, const char *flag);
/* The index-th positional argument, or NULL. */
const char *cli_positional(const cli_session *session, int index);
/* These exit unless the value is a number in the range. */
long cli_integer(cli_session *session, const char *flag, long lo, long hi, long otherwise);
double cli_real(cli_session *session, const char *flag, double lo, double hi, double otherwise);

/* Print one line to standard error, and exit with 2. `path` may be NULL. */
_Noreturn void cli_fail(cli_session *session, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
_Noreturn void cli_fail_in(cli_session *session, const char *path, const rk_error *error);
/* The same without the exit. */
void cli_warn(cli_session *session, const char *path, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void cli_report(cli_session *session, const char *path, const rk_error *error);

enum { CLI_LARGEST_FILE = 64 << 20 };

/* The bytes of a file, or of standard input for "-", with a NUL after them, to free(). Returns NULL
 * and fills the error where it cannot be read or is over the limit, a power of two from 1 MiB. */
char *cli_read_file(const char *path, size_t limit, size_t *length, rk_error *error);

/* A file that appears whole or not at all. Opening and committing exit on failure. */
typedef struct {
    FILE *stream;
    const char *path;
    char *target, *temporary; /* NULL for standard output, a device or a pipe */
} cli_output;

void cli_output_open(cli_session *session, cli_output *output, const char *path);
void cli_output_commit(cli_session *session, cli_output *output);
void cli_output_discard(cli_output *output);
void cli_write_file(cli_session *session, const char *path, const char *text);
/* Reports a failure, and returns false. */
bool cli_try_write_file(cli_session *session, const char *path, const char *text);

/* Stops the library on SIGINT or SIGTERM, and shows its progress on a terminal. */
rk_monitor cli_monitor(cli_session *session);
/* Erases the progress line, before other output. */
void cli_clear_progress(cli_session *session);

#endif
