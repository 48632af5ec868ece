/* Errors, the progress line and signals. */
#include "cli.h"

#include <errno.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static const double QUIET_SECONDS = 1;
static atomic_bool interrupted;

void cli_clear_progress(cli_session *session)
{
    if (session->progress_shown)
        fputs("\r\033[K", stderr);
    session->progress_shown = false;
}

void cli_report(cli_session *session, const char *path, const rk_error *error)
{
    cli_clear_progress(session);
    fprintf(stderr, "%s: ", session->command->name);
    if (path) {
        fputs(strcmp(path, "-") == 0 ? "<stdin>" : path, stderr);
        if (error->line > 0)
            fprintf(stderr, ":%d", error->line);
        if (error->line > 0 && error->column > 0)
            fprintf(stderr, ":%d", error->column);
        fputs(": ", stderr);
    }
    fprintf(stderr, "%s\n", error->message);
}

void cli_warn(cli_session *session, const char *path, const char *format, ...)
{
    rk_error error = {0};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error.message, sizeof error.message, format, arguments);
    va_end(arguments);
    cli_report(session, path, &error);
}

void cli_fail_in(cli_session *session, const char *path, const rk_error *error)
{
    cli_report(session, path, error);
    fflush(stdout);
    _Exit(RK_BAD_INPUT);
}

void cli_fail(cli_session *session, const char *format, ...)
{
    rk_error error = {0};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error.message, sizeof error.message, format, arguments);
    va_end(arguments);
    cli_fail_in(session, NULL, &error);
}

/* A stream remembers that a write failed but not why, and errno does not last. */
static void note_output_error(cli_session *session)
{
    if (!session->output_error && ferror(stdout))
        session->output_error = errno ? errno : EIO;
}

int cli_finish(cli_session *session, rk_status status)
{
    cli_clear_progress(session);
    fflush(stdout);
    note_output_error(session);
    if (session->output_error)
        cli_fail(session, "cannot write the output: %s", strerror(session->output_error));
    free(session->arguments);
    session->arguments = NULL;
    return (int)status;
}

static double seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void note_interrupt(int number)
{
    (void)number;
    atomic_store(&interrupted, true);
}

static bool keep_going(void *context, const char *progress)
{
    cli_session *session = context;
    note_output_error(session);
    if (progress) {
        const double elapsed = seconds() - session->start;
        if (elapsed >= QUIET_SECONDS && isatty(STDERR_FILENO)) {
            /* Wrapping is off meanwhile, so that a narrow terminal keeps to one line. */
            fprintf(stderr, "\r\033[?7l%.0f s  %s\033[K\033[?7h", elapsed, progress);
            session->progress_shown = true;
        }
    }
    return !atomic_load(&interrupted);
}

rk_monitor cli_monitor(cli_session *session)
{
    session->start = seconds();
    struct sigaction action = {.sa_handler = note_interrupt, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    return (rk_monitor){keep_going, session};
}
