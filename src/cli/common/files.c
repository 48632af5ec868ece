#include "cli.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { FIRST_READ = 1 << 16 };

static char *read_stream(FILE *stream, size_t limit, size_t *length)
{
    char *bytes = NULL;
    *length = 0;
    for (size_t capacity = FIRST_READ;; capacity *= 2) {
        char *grown = realloc(bytes, capacity + 2);
        if (!grown)
            break;
        bytes = grown;
        *length += fread(bytes + *length, 1, capacity + 1 - *length, stream);
        if (ferror(stream) || *length > limit)
            break;
        if (*length <= capacity) {
            bytes[*length] = '\0';
            return bytes;
        }
    }
    free(bytes);
    return NULL;
}

char *cli_read_file(const char *path, size_t limit, size_t *length, rk_error *error)
{
    *length = 0;
    FILE *stream = strcmp(path, "-") == 0 ? stdin : fopen(path, "rb");
    char *bytes = stream ? read_stream(stream, limit, length) : NULL;
    if (!bytes) {
        *error = (rk_error){0};
        if (*length > limit)
            snprintf(error->message, sizeof error->message,
                     "cannot read it: it is over the limit of %zu MiB", limit >> 20);
        else
            snprintf(error->message, sizeof error->message, "cannot read it: %s", strerror(errno));
    }
    if (stream && stream != stdin)
        fclose(stream);
    return bytes;
}

/* Discards the output, and says why it failed. */
static rk_error abandon(cli_output *output)
{
    rk_error error = {0};
    snprintf(error.message, sizeof error.message, "cannot write %s: %s", output->path,
             strerror(errno));
    cli_output_discard(output);
    return error;
}

static _Noreturn void fail_to_write(cli_session *session, cli_output *output)
{
    const rk_error error = abandon(output);
    cli_fail_in(session, NULL, &error);
}

/* A new file beside the target, so that renaming it is atomic. */
static FILE *open_temporary(cli_output *output, mode_t mode)
{
    const size_t size = strlen(output->target) + sizeof ".XXXXXX";
    output->temporary = malloc(size);
    if (!output->temporary)
        return NULL;
    snprintf(output->temporary, size, "%s.XXXXXX", output->target);
    const int descriptor = mkstemp(output->temporary);
    if (descriptor < 0 || fchmod(descriptor, mode) != 0)
        return NULL;
    return fdopen(descriptor, "wb");
}

static bool try_open(cli_output *output, const char *path)
{
    *output = (cli_output){.path = path};
    struct stat existing;
    const bool exists = stat(path, &existing) == 0;
    if (strcmp(path, "-") == 0)
        output->stream = stdout;
    else if (exists && !S_ISREG(existing.st_mode))
        output->stream = fopen(path, "wb");
    else {
        const mode_t mask = umask(0);
        umask(mask);
        output->target = exists ? realpath(path, NULL) : strdup(path);
        if (output->target)
            output->stream =
                open_temporary(output, exists ? existing.st_mode & 0777 : 0666 & ~mask);
    }
    return output->stream != NULL;
}

void cli_output_open(cli_session *session, cli_output *output, const char *path)
{
    if (!try_open(output, path))
        fail_to_write(session, output);
}

void cli_output_discard(cli_output *output)
{
    if (output->stream && output->stream != stdout)
        fclose(output->stream);
    if (output->temporary)
        unlink(output->temporary);
    free(output->temporary);
    free(output->target);
    *output = (cli_output){.path = output->path};
}

static bool try_commit(cli_output *output)
{
    if (fflush(output->stream) != 0 || ferror(output->stream))
        return false;
    if (output->temporary &&
        (fsync(fileno(output->stream)) != 0 || rename(output->temporary, output->target) != 0))
        return false;
    free(output->temporary);
    output->temporary = NULL;
    cli_output_discard(output);
    return true;
}

void cli_output_commit(cli_session *session, cli_output *output)
{
    if (!try_commit(output))
        fail_to_write(session, output);
}

bool cli_try_write_file(cli_session *session, const char *path, const char *text)
{
    cli_output output;
    if (try_open(&output, path) && fputs(text, output.stream) != EOF && try_commit(&output))
        return true;
    const rk_error error = abandon(&output);
    cli_report(session, NULL, &error);
    return false;
}

void cli_write_file(cli_session *session, const char *path, const char *text)
{
    cli_output output;
    cli_output_open(session, &output, path);
    fputs(text, output.stream);
    cli_output_commit(session, &output);
}
