/* The problems of the public reference table, against CAPD's enclosures and widths. */
#include "ivp/problem.h"
#include "ode/closed_forms.h"
#include "support/harness.h"
#include "support/memory.h"

#include <stdio.h>

enum { NAME, TIER, KIND, VALUES, PEER_WIDTH, COLUMNS };

static rk_ivp *load(const char *name)
{
    char path[1000], text[2000] = {0};
    snprintf(path, sizeof path, "%s/problems/%s.ivp", RK_SHARED_DIR, name);
    FILE *file = fopen(path, "rb");
    CHECK(file && fread(text, 1, sizeof text - 1, file) > 0, "%s", path);
    if (file)
        fclose(file);
    return ivp_from_text(text);
}

static void check_row(char *const *row, const char *method)
{
    const bool stiff = strcmp(row[TIER], "stiff") == 0;
    const bool point = strcmp(row[KIND], "meets") == 0;
    rk_ivp *problem = load(row[NAME]);
    rk_integrate_options *options = rk_integrate_options_new();
    rk_integrate_options_set_tolerance(options, point && !stiff ? 1e-15 : 0, NULL);
    rk_integrate_options_set_method(options, method, NULL);
    rk_solution *solution;
    CHECK(rk_integrate(&solution, problem, options, NULL, NULL) == RK_OK, "%s", row[NAME]);
    const double peer = strtod(row[PEER_WIDTH], NULL); /* 0 where it fails */
    const double allowed = stiff      ? (peer > 0 ? 1e-8 : 1e-3)
                           : point    ? fmax(100 * peer, 1e-13)
                           : peer > 0 ? 1.05 * peer
                                      : 0.01;
    char *rest;
    for (char *name = strtok_r(row[VALUES], "=", &rest); name; name = strtok_r(NULL, "=", &rest)) {
        const long double lo = strtold(strtok_r(NULL, ":", &rest), NULL);
        const long double hi = strtold(strtok_r(NULL, " ", &rest), NULL);
        const rk_range x = rk_solution_state(solution, rk_ivp_find_variable(problem, name));
        CHECK((point ? x.lo <= hi && lo <= x.hi : x.lo <= lo && hi <= x.hi) &&
                  x.hi - x.lo <= allowed,
              "%s: %s is [%.17g, %.17g]", row[NAME], name, x.lo, x.hi);
    }
    rk_solution_free(solution);
    rk_integrate_options_free(options);
    rk_ivp_free(problem);
}

static int check_tier(const char *tier, const char *method)
{
    require_shared_files();
    FILE *table = fopen(RK_SHARED_DIR "/problems/reference.tsv", "r");
    char line[2000];
    int rows = 0;
    while (table && fgets(line, sizeof line, table)) {
        char *row[COLUMNS], *rest;
        for (int i = 0; i < COLUMNS; i++)
            row[i] = strtok_r(i ? NULL : line, "\t", &rest);
        if (row[PEER_WIDTH] && strcmp(row[TIER], tier) == 0) {
            check_row(row, method);
            rows++;
        }
    }
    if (table)
        fclose(table);
    return rows;
}

static void core_problems_are_enclosed_tightly(void)
{
    CHECK(check_tier("core", NULL) >= 15, "the core rows");
}

static void stiff_problems_are_enclosed_tightly(void)
{
    CHECK(check_tier("stiff", NULL) >= 5 && check_tier("stiff", "chaplygin") >= 5,
          "the stiff rows");
}

TEST_MAIN(TEST(core_problems_are_enclosed_tightly), TEST(stiff_problems_are_enclosed_tightly))
