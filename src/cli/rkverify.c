#include "common/scheme.h"

#include <rkfind/refine.h>
#include <rkfind/verify.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

static const cli_flag FLAGS[] = {
    {"order", "P", "Claim order P, in place of the file's claim."},
    {"embedded-order", "Q", "The same for the second row of weights."},
    {"a-stable", NULL, "Claim A-stability."},
    {"l-stable", NULL, "Claim L-stability."},
    {"algebraically-stable", NULL, "Claim algebraic stability."},
    {"symplectic", NULL, "Claim symplecticity."},
    {"symmetric", NULL, "Claim symmetry."},
    {"uncertainty", "E", "Judge and draw stability for all tables within E of the entries."},
    {"plot", "FILE.svg", "Draw the stability regions of all the schemes."},
    {"window", "X0:X1:Y0:Y1", "The part of the plane to draw. Default: chosen to fit."},
    {"refine", "DIGITS", "Print a nearby scheme that meets the conditions to that many digits."},
    {"pick", "N", "Take only the N-th scheme of each file."},
    {"time-limit", "SECONDS", "For the checks of each scheme, and for the plot."},
    {"json", NULL, "Print one JSON object a line."},
    {"list", NULL, "List the bundled schemes."},
    {0}};

static const cli_command COMMAND = {
    "rkverify", "SCHEME... [options]",
    "Proves the order and stability of Runge-Kutta schemes and, where a claim fails, looks for "
    "the\n"
    "wrong entry. SCHEME is a file (.rk, JSON, CSV or LaTeX), - for standard input, or the name "
    "of\n"
    "a bundled scheme.",
    FLAGS,
    "  rkverify radau-iia-3\n"
    "  rkverify table.csv --order 5 --embedded-order 4\n"
    "  rkverify heun kutta rk4 --plot regions.svg\n"
    "  rkverify lobatto-iiic-3 --uncertainty 1e-9 --algebraically-stable\n"
    "  rkverify rounded.rk --refine 50 > refined.rk\n"};

typedef struct {
    cli_session session;
    rk_verify_options *options;
    rk_monitor monitor;
    const char *plot;
    int refine_digits, reports;
    bool json, quiet;
    rk_tableau *plotted[RK_PLOT_MAX_SCHEMES];
    int plotted_count;
    rk_report **compared; /* for the closing table */
    int compared_count;
    rk_status status;
} run;

/* Bad input outranks a proved no, and that outranks undecided. */
static void count_in(run *r, rk_status status)
{
    static const int RANK[] = {[RK_OK] = 0, [RK_UNDECIDED] = 1, [RK_NO] = 2, [RK_BAD_INPUT] = 3};
    if (RANK[status] > RANK[r->status])
        r->status = status;
}

static void read_window(run *r)
{
    const char *text = cli_value(&r->session, "window"), *rest = text;
    double ends[4];
    bool valid = true;
    for (int k = 0; valid && k < 4; k++) {
        char *end = NULL;
        ends[k] = strtod(rest, &end);
        valid = end != rest && (k == 3 ? *end == '\0' : *end == ':' || *end == ',');
        rest = end + 1;
    }
    if (!valid ||
        rk_verify_options_set_window(r->options, ends[0], ends[1], ends[2], ends[3]) != RK_OK)
        cli_fail(&r->session,
                 "--window takes two rising ranges, each from 1e-6 to 1e9 long, as in -5:1:-3:3, "
                 "not '%.60s'",
                 text);
    if (!r->plot)
        cli_fail(&r->session, "--window needs --plot");
}

/* In `--plot a.rk b.rk`, the first scheme would be overwritten. */
static void check_plot_path(run *r)
{
    const char *ending = strrchr(r->plot, '.');
    struct stat found;
    if (ending && strcasecmp(ending, ".svg") == 0)
        return;
    if (stat(r->plot, &found) == 0 && S_ISREG(found.st_mode) && found.st_size > 0)
        cli_fail(&r->session, "--plot would overwrite %s, which is not named .svg", r->plot);
    if (ending && (strcasecmp(ending, ".png") == 0 || strcasecmp(ending, ".pdf") == 0))
        cli_fail(&r->session, "--plot writes SVG: name the file .svg, not %s", ending);
}

static void read_flags(run *r)
{
    static const char *const PROPERTIES[] = {[RK_PROPERTY_A_STABLE] = "a-stable",
                                             [RK_PROPERTY_L_STABLE] = "l-stable",
                                             [RK_PROPERTY_ALGEBRAICALLY_STABLE] =
                                                 "algebraically-stable",
                                             [RK_PROPERTY_SYMPLECTIC] = "symplectic",
                                             [RK_PROPERTY_SYMMETRIC] = "symmetric"};
    cli_session *session = &r->session;
    rk_verify_options *options = r->options = rk_verify_options_new();
    rk_verify_options_set_order(options, (int)cli_integer(session, "order", 1, 1000, 0));
    rk_verify_options_set_embedded_order(options,
                                         (int)cli_integer(session, "embedded-order", 1, 1000, 0));
    rk_verify_options_set_uncertainty(options, cli_real(session, "uncertainty", 0, 1, 0));
    rk_verify_options_set_time_limit(options, cli_real(session, "time-limit", 0, 1e9, 0));
    for (size_t k = 0; k < sizeof PROPERTIES / sizeof *PROPERTIES; k++)
        if (cli_has(session, PROPERTIES[k]))
            rk_verify_options_require(options, (rk_property)k);
    r->refine_digits = (int)cli_integer(session, "refine", 1, 10000, 0);
    r->json = cli_has(session, "json");
    r->plot = cli_value(session, "plot");
    r->quiet = r->plot && strcmp(r->plot, "-") == 0;
    if (r->quiet && (r->json || r->refine_digits))
        cli_fail(session, "--plot - takes all of standard output; name a file");
    if (r->plot)
        check_plot_path(r);
    if (cli_has(session, "window"))
        read_window(r);
}

static void print_as_comment(const char *text)
{
    while (*text) {
        const int length = (int)strcspn(text, "\n");
        printf("# %.*s\n", length, text);
        text += length + (text[length] != '\0');
    }
}

/* With a refinement, the output is a scheme file. */
static void print_report(run *r, const rk_report *report, const rk_refinement *refinement)
{
    cli_clear_progress(&r->session);
    if (r->json && r->refine_digits) {
        const char *object = rk_report_json(report);
        printf("%.*s, \"refined\": %s}\n", (int)strlen(object) - 1, object,
               refinement ? rk_refinement_json(refinement) : "null");
    } else if (r->json)
        puts(rk_report_json(report));
    else if (r->refine_digits) {
        fputs(r->reports++ ? "\n" : "", stdout);
        print_as_comment(rk_report_text(report));
        printf("#\n%s", refinement ? rk_refinement_report(refinement) : "");
    } else if (!r->quiet)
        printf("%s%s", r->reports++ ? "\n" : "", rk_report_text(report));
    fflush(stdout);
}

static void keep_for_comparison(run *r, rk_report *report)
{
    if (r->json || r->quiet || r->refine_digits) {
        rk_report_free(report);
        return;
    }
    const int count = r->compared_count++;
    if ((count & (count - 1)) == 0) {
        rk_report **larger = realloc(r->compared, (2 * (size_t)count + 1) * sizeof(rk_report *));
        if (!larger)
            cli_fail(&r->session, "out of memory");
        r->compared = larger;
    }
    r->compared[count] = report;
}

static void print_comparison(run *r)
{
    if (r->compared_count > 1) {
        char *table =
            rk_report_comparison((const rk_report *const *)r->compared, r->compared_count);
        cli_clear_progress(&r->session);
        printf("\n%s", table);
        rk_free(table);
    }
    for (int k = 0; k < r->compared_count; k++)
        rk_report_free(r->compared[k]);
    free(r->compared);
}

static void verify_scheme(run *r, const char *argument, const rk_tableau *tableau)
{
    rk_error error = {0};
    rk_report *report = NULL;
    rk_refinement *refinement = NULL;
    const rk_status verdict = rk_verify(&report, tableau, r->options, &r->monitor, &error);
    count_in(r, verdict);
    if (!report) {
        cli_report(&r->session, argument, &error);
        return;
    }
    if (r->refine_digits) {
        const rk_status refined =
            rk_refine(&refinement, tableau, r->refine_digits, &r->monitor, &error);
        if (!refinement)
            cli_report(&r->session, argument, &error);
        count_in(r, verdict == RK_NO ? RK_NO : refined);
    }
    print_report(r, report, refinement);
    rk_refinement_free(refinement);
    keep_for_comparison(r, report);
}

static bool keep_going(run *r)
{
    const bool going = r->monitor.keep_going(r->monitor.context, NULL);
    count_in(r, going ? RK_OK : RK_UNDECIDED);
    return going;
}

static void verify_argument(run *r, const char *argument)
{
    cli_schemes schemes;
    if (!cli_schemes_load(&r->session, &schemes, argument)) {
        count_in(r, RK_BAD_INPUT);
        return;
    }
    if (r->plot && r->plotted_count + schemes.count > RK_PLOT_MAX_SCHEMES)
        cli_fail(&r->session, "a plot holds %d schemes at most", RK_PLOT_MAX_SCHEMES);
    for (int k = 0; k < schemes.count && keep_going(r); k++) {
        verify_scheme(r, argument, schemes.tableaux[k]);
        if (r->plot)
            r->plotted[r->plotted_count++] = rk_tableau_copy(schemes.tableaux[k]);
    }
    cli_schemes_clear(&schemes);
}

/* A picture that lacks a scheme, or was interrupted, does not replace an earlier one. */
static void write_plot(run *r)
{
    char *svg = NULL;
    if (r->status != RK_BAD_INPUT && keep_going(r))
        count_in(r, rk_stability_plot(&svg, (const rk_tableau *const *)r->plotted, r->plotted_count,
                                      r->options, &r->monitor, NULL));
    cli_clear_progress(&r->session);
    if (svg && keep_going(r))
        cli_write_file(&r->session, r->plot, svg);
    rk_free(svg);
    for (int k = 0; k < r->plotted_count; k++)
        rk_tableau_free(r->plotted[k]);
}

int main(int argc, char **argv)
{
    run r = {0};
    cli_start(&r.session, &COMMAND, argc, argv);
    cli_expect_scheme(&r.session);
    read_flags(&r);
    r.monitor = cli_monitor(&r.session);
    for (int k = 0; cli_positional(&r.session, k) && keep_going(&r); k++)
        verify_argument(&r, cli_positional(&r.session, k));
    print_comparison(&r);
    if (r.plot)
        write_plot(&r);
    rk_verify_options_free(r.options);
    return cli_finish(&r.session, r.status);
}
