/* rkint: a proved enclosure of the solutions of an initial value problem. */
#include "common/scheme.h"

#include <rkfind/temporal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static const cli_flag flags[] = {
    {"scheme", "SCHEME",
     "a file, - or a bundled name (default: Gauss or Radau IIA, to suit --tol)"},
    {"pick", "N", "use the N-th scheme of a file that holds several"},
    {"tol", "T", "the local error to aim for (default 1e-12; more for orders below 3)"},
    {"step", "H", "take fixed steps of this length"},
    {"method", "NAME", "rk, or chaplygin for stiffness and kinks (default: auto, which switches)"},
    {"filter", "hermite:3,3", "prune the rk steps with a Hermite filter of these orders"},
    {"pieces", "N", "split an uncertain start into at most N pieces (default 1024)"},
    {"tube", "FILE.csv", "write the boxes at the steps and over them"},
    {"plot", "FILE.svg", "draw the tube, with the regions of checks and the paving of find"},
    {"axes", "X,Y", "draw this phase plane, or t,Y for one state (default: each state over time)"},
    {"resolution", "R",
     "split the boxes of find down to this width (default: a fraction of each range)"},
    {"threads", "N", "for checks and find (default: every core)"},
    {"time-limit", "SECONDS", "stop then, and print what is proved"},
    {"json", NULL, "print one JSON object"},
    {0}};

static const cli_command command = {
    .name = "rkint",
    .usage = "PROBLEM [flags]",
    .summary = "Encloses every solution of an initial value problem, with any Runge-Kutta scheme.\n"
               "A problem file has lines such as\n"
               "  mu = [0.99, 1.01]\n"
               "  x' = y\n"
               "  y' = mu*(1 - x^2)*y - x\n"
               "  x(0) = 2\n"
               "  y(0) = [0, 0.01]\n"
               "  t in [0, 10]\n"
               "and perhaps\n"
               "  check always x < 2.1      also eventually, finally, at 3.5:  with and, or, not\n"
               "  find k in [0, 5]          the values for which every check holds\n"
               "  invariant x + y <= 10     known to hold; narrows the enclosure\n"
               "  algebraic z in [-2, 0]    with an equation 0 = (y + 1)*z + 2\n"
               "  u = 1 until 2.5, -1       a piecewise input",
    .flags = flags,
    .examples = "  rkint specs/lorenz.ivp --tol 1e-15\n"
                "  rkint specs/van-der-pol.ivp --scheme rk4 --step 0.01 --tube tube.csv\n"
                "  rkint specs/circle.ivp --plot circle.svg --axes x,y\n"
                "  rkint specs/robertson.ivp --method chaplygin\n"
                "  rkint specs/lorenz.ivp --filter hermite:4,4 --step 0.01\n"
                "  rkint specs/pi-controller.ivp --plot gains.svg --axes t,y\n"
                "  rkfind --stages 3 --order 4 --stiffly-accurate --singly-diagonal |\n"
                "      rkint specs/oil.ivp --scheme -\n"};

typedef struct {
    cli_output csv; /* the stream is NULL where it was not asked for */
    rk_tube_plot *plot;
} tube_outputs;

static bool record_segment(void *context, const rk_segment *segment)
{
    tube_outputs *outputs = context;
    if (outputs->plot)
        rk_tube_plot_add(outputs->plot, segment);
    if (!outputs->csv.stream)
        return true;
    char *line = rk_segment_csv(segment);
    const bool written = fputs(line, outputs->csv.stream) >= 0;
    rk_free(line);
    return written;
}

static bool are_equal(const char *a, const char *b)
{
    return a && b && strcmp(a, b) == 0;
}

static bool would_overwrite(const char *output, const char *input)
{
    struct stat a, b;
    return output && input && stat(output, &a) == 0 && stat(input, &b) == 0 && S_ISREG(a.st_mode) &&
           a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

static void check_usage(cli_session *session, const char *path)
{
    const char *scheme = cli_value(session, "scheme");
    const char *tube = cli_value(session, "tube"), *plot = cli_value(session, "plot");
    if (!path || cli_positional(session, 1))
        cli_fail(session, "give one problem file, or - for standard input; see --help");
    if (are_equal(path, "-") && are_equal(scheme, "-"))
        cli_fail(session, "the problem and the scheme cannot both come from standard input");
    if (cli_has(session, "axes") && !plot)
        cli_fail(session, "--axes needs --plot FILE.svg");
    if (cli_has(session, "pick") && !scheme)
        cli_fail(session, "--pick needs --scheme FILE");
    if (are_equal(tube, plot))
        cli_fail(session, "--tube and --plot name the same file");
    if (would_overwrite(tube, path) || would_overwrite(tube, scheme) ||
        would_overwrite(plot, path) || would_overwrite(plot, scheme))
        cli_fail(session, "--tube or --plot would overwrite an input file");
    if ((are_equal(tube, "-") || are_equal(plot, "-")) && cli_has(session, "json"))
        cli_fail(session, "--json needs standard output to itself; write the tube to a file");
}

static rk_ivp *load_problem(cli_session *session, const char *path)
{
    rk_error error = {0};
    size_t length;
    char *text = cli_read_file(path, CLI_LARGEST_FILE, &length, &error);
    rk_ivp *problem = NULL;
    if (!text || rk_ivp_read(&problem, text, length, &error) != RK_OK)
        cli_fail_in(session, path, &error);
    free(text);
    return problem;
}

static rk_integrate_options *read_options(cli_session *session)
{
    rk_integrate_options *options = rk_integrate_options_new();
    const double tolerance = cli_real(session, "tol", 1e-20, 1, 0);
    const double step = cli_real(session, "step", 1e-100, 1e100, 0);
    const double seconds = cli_real(session, "time-limit", 0, 1e9, 0);
    const int pieces = (int)cli_integer(session, "pieces", 1, 1000000, 0);
    rk_error error = {0};
    if (rk_integrate_options_set_method(options, cli_value(session, "method"), &error) != RK_OK ||
        rk_integrate_options_set_filter(options, cli_value(session, "filter"), &error) != RK_OK ||
        rk_integrate_options_set_tolerance(options, tolerance, &error) != RK_OK ||
        rk_integrate_options_set_step(options, step, &error) != RK_OK ||
        rk_integrate_options_set_time_limit(options, seconds, &error) != RK_OK ||
        rk_integrate_options_set_pieces(options, pieces, &error) != RK_OK)
        cli_fail_in(session, NULL, &error);
    return options;
}

static rk_query_options *read_query_options(cli_session *session)
{
    rk_query_options *options = rk_query_options_new();
    const int threads = (int)cli_integer(session, "threads", 1, 1024, 0);
    const double resolution = cli_real(session, "resolution", 1e-300, 1e300, 0);
    rk_error error = {0};
    if (rk_query_options_set_threads(options, threads, &error) != RK_OK ||
        rk_query_options_set_resolution(options, resolution, &error) != RK_OK)
        cli_fail_in(session, NULL, &error);
    return options;
}

static void open_outputs(cli_session *session, tube_outputs *outputs, const rk_ivp *problem)
{
    rk_error error = {0};
    if (cli_has(session, "plot")) {
        if (rk_tube_plot_new(&outputs->plot, problem, cli_value(session, "axes"), &error) != RK_OK)
            cli_fail_in(session, NULL, &error);
        /* Fails now, and not after the run, where the picture could not be written. */
        const char *path = cli_value(session, "plot");
        struct stat existing;
        if (stat(path, &existing) != 0 || !S_ISFIFO(existing.st_mode)) {
            cli_output trial;
            cli_output_open(session, &trial, path);
            cli_output_discard(&trial);
        }
    }
    if (cli_has(session, "tube"))
        cli_output_open(session, &outputs->csv, cli_value(session, "tube"));
}

static void commit_outputs(cli_session *session, tube_outputs *outputs,
                           const rk_query_answer *answer, const char *title)
{
    if (outputs->csv.stream)
        cli_output_commit(session, &outputs->csv);
    if (outputs->plot) {
        char *document = answer ? rk_answer_svg(answer, outputs->plot, title)
                                : rk_tube_plot_svg(outputs->plot, title);
        cli_write_file(session, cli_value(session, "plot"), document);
        rk_free(document);
        rk_tube_plot_free(outputs->plot);
    }
}

static const char *title_of(const char *path)
{
    const char *slash = strrchr(path, '/');
    return are_equal(path, "-") ? "Tube" : slash ? slash + 1 : path;
}

static char *report_of(const cli_session *session, const rk_query_answer *answer,
                       const rk_solution *solution)
{
    if (cli_has(session, "json"))
        return answer ? rk_answer_json(answer) : rk_solution_json(solution);
    return answer ? rk_answer_text(answer) : rk_solution_text(solution);
}

int main(int argc, char **argv)
{
    cli_session session;
    cli_start(&session, &command, argc, argv);
    const char *path = cli_positional(&session, 0), *scheme_name = cli_value(&session, "scheme");
    check_usage(&session, path);
    rk_integrate_options *options = read_options(&session);
    rk_query_options *query = read_query_options(&session);
    rk_ivp *problem = load_problem(&session, path);
    if (cli_has(&session, "resolution") && !rk_ivp_sought_count(problem))
        cli_fail(&session, "--resolution needs a problem with a line such as find k in [0, 5]");
    rk_tableau *scheme = scheme_name ? cli_scheme_load(&session, scheme_name) : NULL;
    rk_integrate_options_set_scheme(options, scheme);
    tube_outputs outputs = {0};
    open_outputs(&session, &outputs, problem);
    if (outputs.plot || outputs.csv.stream)
        rk_integrate_options_set_observer(options, record_segment, &outputs);

    const rk_monitor monitor = cli_monitor(&session);
    rk_solution *solution = NULL;
    rk_query_answer *answer = NULL;
    rk_error error = {0};
    const rk_status status = rk_ivp_check_count(problem)
                                 ? rk_query(&answer, problem, options, query, &monitor, &error)
                                 : rk_integrate(&solution, problem, options, &monitor, &error);
    cli_clear_progress(&session);
    if (status == RK_BAD_INPUT) {
        cli_output_discard(&outputs.csv);
        cli_fail_in(&session, error.line ? path : NULL, &error);
    }
    /* Where the tube takes standard output, the report must not mix with it. */
    const bool taken = outputs.csv.stream == stdout || are_equal(cli_value(&session, "plot"), "-");
    char *report = report_of(&session, answer, solution);
    fputs(report, taken ? stderr : stdout);
    commit_outputs(&session, &outputs, answer, title_of(path));

    rk_free(report);
    rk_solution_free(solution);
    rk_answer_free(answer);
    rk_query_options_free(query);
    rk_integrate_options_free(options);
    rk_tableau_free(scheme);
    rk_ivp_free(problem);
    return cli_finish(&session, status);
}
