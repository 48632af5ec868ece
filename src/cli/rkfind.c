#include "common/cluster.h"
#include "common/scheme.h"

#include <stdlib.h>
#include <string.h>

static const cli_flag FLAGS[] = {
    {"stages", "S", "The number of stages, up to 20."},
    {"order", "P", "Order at least P, up to 12."},
    {"explicit", NULL, "a[i][j] = 0 for j >= i."},
    {"dirk", NULL, "a[i][j] = 0 for j > i."},
    {"explicit-first-line", NULL, "a[1][j] = 0."},
    {"singly-diagonal", NULL, "Equal a[i][i], from i = 2 with an explicit first line."},
    {"sdirk", NULL, "--dirk and --singly-diagonal."},
    {"esdirk", NULL, "--sdirk, with an explicit first line."},
    {"stiffly-accurate", NULL, "a[s][j] = b[j]."},
    {"fsal", NULL, "First same as last: an explicit first line, and stiffly accurate."},
    {"bound", "R", "Every a[i][j] and b[j] lies in [-R, R]. Default 4."},
    {"nodes", "LO:HI", "Every c[i] lies in [LO, HI]. Default 0:1."},
    {"increasing-nodes", NULL, "c[1] < ... < c[s]."},
    {"a-stable", NULL, "Require A-stability."},
    {"l-stable", NULL, "Require L-stability."},
    {"algebraically-stable", NULL, "Require algebraic stability."},
    {"symplectic", NULL, "Require a symplectic scheme."},
    {"symmetric", NULL, "Require a symmetric scheme."},
    {"stage-order", "Q", "Stage order at least Q."},
    {"embedded-order", "Q", "A second row of weights, of order Q and not Q + 1."},
    {"fix", "EQUATION", "Such as 'c[2]=1/2'. Repeatable."},
    {"require", "CONDITION", "Such as 'b[1] >= 0' or 'real_interval >= 4'. Repeatable."},
    {"minimize", "COST", "A proved global optimum of a measure or an expression."},
    {"maximize", "COST", "Likewise."},
    {"gap", "G", "The relative gap at which the optimum counts as proved. Default 1e-6."},
    {"first", NULL, "Stop at the first scheme; for sizes beyond a complete search."},
    {"best", NULL, "Improve on the cost (default error) until the time limit (default 10)."},
    {"from", "SCHEME",
     "--best, starting also from this scheme, and no worse in its other measures."},
    {"pick", "N", "With --from, the N-th scheme of the file."},
    {"digits", "D", "Digits of the printed enclosures. Default 20."},
    {"threads", "N", "Default: every core."},
    {"time-limit", "SECONDS", "Stop then, and print what is proved so far."},
    {"seed", "N", "For the local searches. Default 1."},
    {"stats", NULL, "Time and pruning by contractor, and where the undecided boxes lie."},
    {"checkpoint", "FILE", "Save the search to FILE, at intervals and when it stops."},
    {"checkpoint-every", "SECONDS", "That interval. Default 10."},
    {"resume", "FILE", "Go on from a checkpoint."},
    {"emit", "TOOL", "Print the plain system for minibex or singular, and stop."},
    {"json", NULL, "Print one JSON object."},
    {0}};

static const cli_command COMMAND = {
    "rkfind", "[SPEC] [options]",
    "Finds every Runge-Kutta scheme that fits, each with a proof that it exists, or proves that\n"
    "there is none. SPEC is a file with the same keys as the flags, which override it. The output\n"
    "is a scheme file. Constraints and costs may name the entries, and the measures error,\n"
    "residual, embedded_error, estimator_b, estimator_c, max_coefficient, real_interval,\n"
    "imaginary_interval, r_infinity, embedded_r_infinity, ssp, least_ratio and greatest_ratio.",
    FLAGS,
    "  rkfind --stages 3 --order 4 --stiffly-accurate --singly-diagonal\n"
    "  rkfind --stages 5 --order 5 --explicit\n"
    "  rkfind --stages 3 --order 3 --explicit --minimize error\n"
    "  rkfind --stages 7 --order 6 --explicit --first | rkverify -\n"
    "  rkfind --stages 7 --order 5 --explicit --fsal --embedded-order 4 --bound 13 --best\n"
    "  rkfind --from dormand-prince\n"};

/* Every other flag is a key of the spec. */
static bool is_own_flag(const char *flag)
{
    static const char *const OWN[] = {
        "checkpoint", "checkpoint-every", "resume", "emit", "json", "from", "pick"};
    for (size_t k = 0; k < sizeof OWN / sizeof *OWN; k++)
        if (strcmp(flag, OWN[k]) == 0)
            return true;
    return false;
}

static void apply_file(cli_session *session, rk_spec *spec, const char *path, size_t limit,
                       rk_status (*apply)(rk_spec *, const void *, size_t, rk_error *))
{
    size_t length;
    rk_error error = {0};
    char *bytes = cli_read_file(path, limit, &length, &error);
    if (!bytes || apply(spec, bytes, length, &error) != RK_OK)
        cli_fail_in(session, path, &error);
    free(bytes);
}

static void fill_spec(cli_session *session, rk_spec *spec)
{
    if (cli_positional(session, 1))
        cli_fail(session, "one spec file at most; what is '%s'?", cli_positional(session, 1));
    if (cli_positional(session, 0))
        apply_file(session, spec, cli_positional(session, 0), (size_t)1 << 20, rk_spec_read);
    for (int i = 0; i < session->count; i++) {
        const cli_argument *argument = &session->arguments[i];
        rk_error error = {0};
        if (argument->flag && !is_own_flag(argument->flag) &&
            rk_spec_set(spec, argument->flag, argument->value, &error) != RK_OK)
            cli_fail_in(session, NULL, &error);
    }
    if (cli_has(session, "from")) {
        rk_tableau *scheme = cli_scheme_load(session, cli_value(session, "from"));
        rk_spec_set_start(spec, scheme);
        rk_tableau_free(scheme);
    } else if (cli_has(session, "pick")) {
        cli_fail(session, "--pick needs --from");
    }
    if (cli_has(session, "resume"))
        apply_file(session, spec, cli_value(session, "resume"), (size_t)1 << 30, rk_spec_resume);
}

typedef struct {
    cli_session *session;
    bool failed;
} checkpoints;

/* A failure must not end the process, which would lose what is proved so far. */
static bool write_checkpoint(void *context, const char *text)
{
    checkpoints *own = context;
    own->failed = !cli_try_write_file(own->session, cli_value(own->session, "checkpoint"), text);
    return !own->failed;
}

static rk_status search(cli_session *session, rk_spec *spec, char **output, rk_error *error)
{
    checkpoints saver = {session, false};
    const double interval = cli_real(session, "checkpoint-every", 1e-3, 1e9, 10);
    if (cli_has(session, "checkpoint")) {
        if (strcmp(cli_value(session, "checkpoint"), "-") == 0)
            cli_fail(session, "--checkpoint takes a file; standard output is for the result");
        rk_spec_set_checkpoint(spec, write_checkpoint, &saver, interval);
    }
    const rk_monitor monitor = cli_monitor(session);
    rk_findings *findings;
    const rk_status status = rk_find(&findings, spec, &monitor, error);
    if (findings)
        *output =
            cli_has(session, "json") ? rk_findings_json(findings) : rk_findings_text(findings);
    rk_findings_free(findings);
    return saver.failed ? RK_BAD_INPUT : status;
}

int main(int argc, char **argv)
{
    bool threaded = true;
    const rk_cluster *cluster = cli_join_cluster(&COMMAND, &threaded);
    cli_session session;
    cli_start(&session, &COMMAND, argc, argv);
    rk_spec *spec = rk_spec_new();
    fill_spec(&session, spec);
    rk_spec_set_cluster(spec, cluster);
    if (!threaded) { /* The other ranks take their threads from this spec. */
        cli_warn(&session, NULL,
                 "MPI did not grant MPI_THREAD_FUNNELED, so each rank runs on one thread");
        rk_spec_set(spec, "threads", "1", NULL);
    }
    char *output = NULL;
    rk_error error = {0};
    const rk_status status = cli_has(&session, "emit")
                                 ? rk_spec_emit(&output, spec, cli_value(&session, "emit"), &error)
                                 : search(&session, spec, &output, &error);
    if (!output) {
        const char *file = cli_positional(&session, 0);
        cli_fail_in(&session, error.line > 0 ? file : NULL, &error);
    }
    cli_clear_progress(&session);
    fputs(output, stdout);
    rk_free(output);
    rk_spec_free(spec);
    return cli_finish(&session, status);
}
