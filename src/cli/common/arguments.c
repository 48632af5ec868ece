#include "cli.h"

#include "../../support/spelling.h"
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { LONGEST_FLAG = 40 };

static const cli_flag IMPLIED_FLAGS[] = {
    {"help", NULL, "Print this help."}, {"version", NULL, "Print the version."}, {0}};

static void print_flags(const cli_flag *flags)
{
    for (const cli_flag *flag = flags; flag->name; flag++) {
        char left[2 * LONGEST_FLAG];
        snprintf(left, sizeof left, "--%s %s", flag->name, flag->value ? flag->value : "");
        printf("  %-25s %s\n", left, flag->help);
    }
}

static void print_help(const cli_command *command)
{
    printf("Usage: %s %s\n\n%s\n\nOptions:\n", command->name, command->usage, command->summary);
    print_flags(command->flags);
    print_flags(IMPLIED_FLAGS);
    printf("\nExamples:\n%s\nExit codes: 0 yes, 1 proved no, 2 bad usage or input, 3 undecided.\n",
           command->examples);
}

static const cli_flag *find_flag(cli_session *session, const char *word)
{
    const size_t dashes = strspn(word, "-"), length = strcspn(word + dashes, "=");
    char typed[LONGEST_FLAG + 1];
    snprintf(typed, sizeof typed, "%.*s", (int)length, word + dashes);
    const cli_flag *nearest = NULL;
    size_t least = 2 + length / 4;
    for (const cli_flag *flag = session->command->flags; flag->name; flag++) {
        if (dashes == 2 && strcmp(typed, flag->name) == 0)
            return flag;
        size_t distance = (size_t)rk_name_distance(typed, flag->name);
        if (distance > 1 && length > 0 && strncmp(typed, flag->name, length) == 0)
            distance = 1;
        if (distance < least) {
            least = distance;
            nearest = flag;
        }
    }
    const int shown = (int)(dashes + length);
    if (nearest)
        cli_fail(session, "unknown flag %.*s; did you mean --%s?", shown, word, nearest->name);
    cli_fail(session, "unknown flag %.*s; see --help", shown, word);
}

static void answer_implied_flag(cli_session *session, const char *word)
{
    if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0)
        print_help(session->command);
    else if (strcmp(word, "--version") == 0)
        printf("%s %s\n", session->command->name, rk_version());
    else
        return;
    exit(cli_finish(session, RK_OK));
}

/* A file that took the number of a closed stream would get that stream's output. Each stand-in is
 * opened the wrong way, so that using it still fails. */
static void occupy_closed_streams(void)
{
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fcntl(descriptor, F_GETFD) < 0)
            open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY);
}

void cli_start(cli_session *session, const cli_command *command, int argc, char **argv)
{
    occupy_closed_streams();
    /* A closed pipe or a file past its size limit becomes a write error, which is reported. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    *session = (cli_session){.command = command};
    session->arguments = calloc((size_t)argc + 1, sizeof *session->arguments);
    if (!session->arguments)
        cli_fail(session, "out of memory");
    bool flags_ended = false;
    for (int i = 1; i < argc; i++) {
        const char *word = argv[i];
        if (flags_ended || word[0] != '-' || word[1] == '\0') {
            session->arguments[session->count++] = (cli_argument){NULL, word};
            continue;
        }
        flags_ended = strcmp(word, "--") == 0;
        if (flags_ended)
            continue;
        answer_implied_flag(session, word);
        const cli_flag *flag = find_flag(session, word);
        const char *equals = strchr(word, '=');
        if (equals && !flag->value)
            cli_fail(session, "--%s takes no value", flag->name);
        if (flag->value && !equals && (i + 1 == argc || strncmp(argv[i + 1], "--", 2) == 0))
            cli_fail(session, "--%s needs a value: --%s %s", flag->name, flag->name, flag->value);
        const char *value = equals ? equals + 1 : flag->value ? argv[++i] : NULL;
        session->arguments[session->count++] = (cli_argument){flag->name, value};
    }
}

static const cli_argument *last_use(const cli_session *session, const char *flag)
{
    for (int i = session->count - 1; i >= 0; i--)
        if (session->arguments[i].flag && strcmp(session->arguments[i].flag, flag) == 0)
            return &session->arguments[i];
    return NULL;
}

bool cli_has(const cli_session *session, const char *flag)
{
    return last_use(session, flag) != NULL;
}

const char *cli_value(const cli_session *session, const char *flag)
{
    const cli_argument *argument = last_use(session, flag);
    return argument ? argument->value : NULL;
}

const char *cli_positional(const cli_session *session, int index)
{
    for (int i = 0; i < session->count; i++)
        if (!session->arguments[i].flag && index-- == 0)
            return session->arguments[i].value;
    return NULL;
}

long cli_integer(cli_session *session, const char *flag, long lo, long hi, long otherwise)
{
    const char *text = cli_value(session, flag);
    if (!text)
        return otherwise;
    char *end = NULL;
    errno = 0;
    const long value = strtol(text, &end, 10);
    if (errno || end == text || *end || value < lo || value > hi)
        cli_fail(session, "--%s takes a whole number from %ld to %ld, not '%s'", flag, lo, hi,
                 text);
    return value;
}

double cli_real(cli_session *session, const char *flag, double lo, double hi, double otherwise)
{
    const char *text = cli_value(session, flag);
    if (!text)
        return otherwise;
    char *end = NULL;
    const double value = strtod(text, &end);
    if (end == text || *end || !(value >= lo && value <= hi))
        cli_fail(session, "--%s takes a number from %g to %g, not '%s'", flag, lo, hi, text);
    return value;
}
