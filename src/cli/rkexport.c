#include "common/scheme.h"

#include <rkfind/verify.h>
#include <string.h>
#include <strings.h>

static const cli_flag FLAGS[] = {
    {"to", "TARGET", "rk, json, csv, latex, c, python, julia, fortran, matlab or arkode."},
    {"digits", "D", "Round to D significant digits. Default: exact data, nearest doubles in code."},
    {"pick", "N", "Take the N-th scheme of a file that holds several."},
    {"output", "FILE", "Write to FILE (also -o). Its ending stands in for --to."},
    {"list", NULL, "List the bundled schemes."},
    {0}};

static const cli_command COMMAND = {
    "rkexport", "SCHEME --to TARGET [options]",
    "Writes a Runge-Kutta scheme as data or as source code. SCHEME is a file (.rk, JSON, CSV or\n"
    "LaTeX), - for standard input, or the name of a bundled scheme.",
    FLAGS,
    "  rkexport --list\n"
    "  rkexport dormand-prince --to python\n"
    "  rkexport gauss-6 --digits 34 -o gauss.f90\n"
    "  rkfind --stages 3 --order 6 | rkexport - --to latex\n"};

static const char *target_by_ending(const char *path)
{
    static const char *const ENDINGS[][2] = {
        {".rk", "rk"}, {".json", "json"}, {".csv", "csv"},  {".tex", "latex"},   {".c", "c"},
        {".h", "c"},   {".py", "python"}, {".jl", "julia"}, {".f90", "fortran"}, {".m", "matlab"}};
    const char *ending = path ? strrchr(path, '.') : NULL;
    for (size_t i = 0; ending && i < sizeof ENDINGS / sizeof *ENDINGS; i++)
        if (strcasecmp(ending, ENDINGS[i][0]) == 0)
            return ENDINGS[i][1];
    return NULL;
}

static const char *choose_target(cli_session *session)
{
    const char *target = cli_has(session, "to") ? cli_value(session, "to")
                                                : target_by_ending(cli_value(session, "output"));
    char known[160] = "";
    for (int i = 0; rk_export_target(i); i++) {
        if (target && strcasecmp(target, rk_export_target(i)) == 0)
            return rk_export_target(i);
        const size_t length = strlen(known);
        snprintf(known + length, sizeof known - length, "%s%s", i ? ", " : "", rk_export_target(i));
    }
    if (target)
        cli_fail(session, "unknown target '%.60s'; --to takes %s", target, known);
    cli_fail(session, "choose a target with --to: %s", known);
}

static bool is_data(const char *target)
{
    return strcmp(target, "rk") == 0 || strcmp(target, "json") == 0 || strcmp(target, "csv") == 0 ||
           strcmp(target, "latex") == 0;
}

/* In a data file an order is still a claim, but a program acts on it. So code gets the orders that
 * the table meets. */
static rk_status establish_orders(cli_session *session, rk_tableau *tableau, const char *argument)
{
    const rk_monitor monitor = cli_monitor(session);
    rk_report *report = NULL;
    rk_error error = {0};
    const rk_status status = rk_verify(&report, tableau, NULL, &monitor, &error);
    cli_clear_progress(session);
    if (!report) {
        cli_report(session, argument, &error);
        return status;
    }
    rk_tableau_set_claims(tableau, rk_report_order(report), rk_report_embedded_order(report));
    for (int i = 0; status == RK_NO && i < rk_report_finding_count(report); i++)
        cli_warn(session, argument, "%s", rk_report_finding_message(report, i));
    if (status == RK_NO)
        cli_warn(session, argument,
                 "the table is faulty, and is written as it is, with the order that it meets; see "
                 "rkverify");
    if (status == RK_UNDECIDED)
        cli_warn(session, argument,
                 "the check of the order did not end; the order written is a lower bound");
    rk_report_free(report);
    return status;
}

static rk_status export_scheme(cli_session *session, const char *argument)
{
    const char *target = choose_target(session), *path = cli_value(session, "output");
    const int digits = (int)cli_integer(session, "digits", 1, 10000, 0);
    rk_tableau *tableau = cli_scheme_load(session, argument);
    rk_error error = {0};
    char *text = NULL;
    const rk_status checked =
        is_data(target) ? RK_OK : establish_orders(session, tableau, argument);
    const rk_status status = rk_tableau_export(&text, tableau, target, digits, &error);
    rk_tableau_free(tableau);
    if (status == RK_OK)
        cli_write_file(session, path ? path : "-", text);
    else
        cli_report(session, argument, &error);
    rk_free(text);
    return status == RK_OK ? checked : status;
}

int main(int argc, char **argv)
{
    static char output_flag[] = "--output";
    for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++)
        if (strcmp(argv[i], "-o") == 0)
            argv[i] = output_flag;
    cli_session session;
    cli_start(&session, &COMMAND, argc, argv);
    cli_expect_scheme(&session);
    if (cli_positional(&session, 1))
        cli_fail(&session, "one scheme at a time: '%s' is a second", cli_positional(&session, 1));
    return cli_finish(&session, export_scheme(&session, cli_positional(&session, 0)));
}
