/* The search as a program sees it. */
#include "support/harness.h"

#include <fenv.h>
#include <glpk.h>
#include <rkfind/find.h>
#include <rkfind/verify.h>
#include <string.h>

static rk_status find(rk_findings **findings, const char *text, const rk_monitor *monitor)
{
    rk_spec *spec = rk_spec_new();
    CU_ASSERT_EQUAL(rk_spec_read(spec, text, strlen(text), NULL), RK_OK);
    const rk_status status = rk_find(findings, spec, monitor, NULL);
    rk_spec_free(spec);
    return status;
}

static void findings_give_schemes_and_bounds(void)
{
    rk_findings *findings;
    CU_ASSERT_EQUAL_FATAL(find(&findings, "--stages 2 --order 4", NULL), RK_OK);
    double lo, hi;
    CU_ASSERT(rk_findings_count(findings) == 1 && rk_findings_proved(findings, 0));
    CU_ASSERT(rk_findings_complete(findings) && !rk_findings_minimum(&lo, &hi, findings));
    CU_ASSERT(!rk_findings_scheme(findings, 1) && !rk_findings_proved(findings, -1));
    CU_ASSERT_EQUAL(
        rk_tableau_entry_bounds(&lo, &hi, rk_findings_scheme(findings, 0), RK_PART_A, 0, 0), RK_OK);
    CU_ASSERT(lo == 0.25 && hi == 0.25);
    rk_findings_free(findings);

    CU_ASSERT_EQUAL_FATAL(
        find(&findings, "--stages 2 --order 2 --explicit --minimize residual", NULL), RK_OK);
    CU_ASSERT(rk_findings_minimum(&lo, &hi, findings) && 6 * lo < 1 && 6 * hi >= 1 &&
              hi - lo < 1e-6 / 6);
    CU_ASSERT(rk_findings_dimension(findings) == 1 && !rk_findings_complete(findings));
    rk_findings_free(findings);

    CU_ASSERT(find(&findings, "--stages 2", NULL) == RK_BAD_INPUT && !findings);
}

static void a_program_reads_measures_and_starts_from_a_scheme(void)
{
    rk_tableau *heun;
    rk_report *report;
    rk_findings *findings;
    double lo, hi;
    CU_ASSERT_EQUAL_FATAL(rk_catalogue_load(&heun, "heun", NULL), RK_OK);
    CU_ASSERT_EQUAL_FATAL(rk_verify(&report, heun, NULL, NULL, NULL), RK_OK);
    CU_ASSERT(rk_report_measure(&lo, &hi, report, "real_interval") && lo <= 2 && hi >= 2);
    CU_ASSERT(!rk_report_measure(&lo, &hi, report, "estimator_b") &&
              !rk_report_measure(&lo, &hi, report, "speed"));
    CU_ASSERT(rk_measure_name(0) && !rk_measure_name(-1) && !rk_measure_name(1000));
    rk_report_free(report);

    rk_spec *spec = rk_spec_new();
    rk_spec_set_start(spec, heun);
    rk_tableau_free(heun);
    rk_spec_set(spec, "time-limit", "0.5", NULL);
    CU_ASSERT_EQUAL_FATAL(rk_find(&findings, spec, NULL, NULL), RK_OK);
    CU_ASSERT(rk_findings_measure(&lo, &hi, findings, 0, "error") && 6 * hi >= 1 && hi < 0.1864);
    CU_ASSERT(!rk_findings_measure(&lo, &hi, findings, 1, "error") &&
              !rk_findings_minimum(&lo, &hi, findings));
    rk_findings_free(findings);
    rk_spec_free(spec);

    CU_ASSERT_EQUAL_FATAL(find(&findings, "--stages 2 --order 2 --explicit --maximize b[1]", NULL),
                          RK_OK);
    CU_ASSERT(rk_findings_maximum(&lo, &hi, findings) && lo <= 0.5 && hi >= 0.5 && hi < 0.501);
    CU_ASSERT_FALSE(rk_findings_minimum(&lo, &hi, findings));
    rk_findings_free(findings);
}

static void the_callers_rounding_mode_and_glpk_state_are_left_alone(void)
{
    static const char SEARCH[] = "--stages 3 --order 4 --singly-diagonal --stiffly-accurate";
    char *texts[2];
    glp_prob *own = NULL;
    for (int k = 0; k < 2; k++) {
        rk_findings *findings;
        CU_ASSERT_EQUAL_FATAL(find(&findings, SEARCH, NULL), RK_OK);
        texts[k] = rk_findings_json(findings);
        rk_findings_free(findings);
        if (k == 0) {
            own = glp_create_prob();
            glp_add_rows(own, 3);
            fesetround(FE_UPWARD);
        }
    }
    CU_ASSERT_EQUAL(fegetround(), FE_UPWARD);
    fesetround(FE_TONEAREST);
    CU_ASSERT_EQUAL(glp_get_num_rows(own), 3);
    glp_free_env();
    CU_ASSERT_STRING_EQUAL(texts[0], texts[1]);
    rk_free(texts[0]);
    rk_free(texts[1]);
}

static bool count_down(void *context, const char *progress)
{
    (void)progress;
    int *calls_left = context;
    return (*calls_left)-- > 0;
}

/* A step that is cut short must not look like one that found nothing. */
static void an_interrupt_at_any_moment_claims_nothing_false(void)
{
    const struct {
        const char *flags;
        int schemes; /* -1 where the list is never complete */
    } searches[] = {
        {"--stages 3 --order 4 --dirk --singly-diagonal --threads 1", 2},
        {"--stages 3 --order 4 --stiffly-accurate --singly-diagonal --nodes 0:2 --threads 1", 2},
        {"--stages 3 --order 3 --explicit --minimize error --threads 1", -1},
        {"--stages 4 --order 4 --explicit --threads 1", -1}};
    for (size_t k = 0; k < sizeof searches / sizeof *searches; k++) {
        rk_status status = RK_UNDECIDED;
        for (int calls = 0; status == RK_UNDECIDED && calls < 10000000; calls += 1 + calls / 8) {
            int calls_left = calls;
            rk_findings *findings;
            status = find(&findings, searches[k].flags, &(rk_monitor){count_down, &calls_left});
            CHECK(calls > 0 || status == RK_UNDECIDED, "%s was not stopped", searches[k].flags);
            CHECK(!rk_findings_complete(findings) ||
                      rk_findings_count(findings) == searches[k].schemes,
                  "%s, stopped at call %d", searches[k].flags, calls);
            double lo, hi;
            if (rk_findings_minimum(&lo, &hi, findings))
                CHECK(lo < 0.04180907638317 && hi > 0.04180907638315, "stopped at call %d", calls);
            rk_findings_free(findings);
        }
        CU_ASSERT_EQUAL(status, RK_OK);
    }
}

TEST_MAIN(TEST(findings_give_schemes_and_bounds),
          TEST(a_program_reads_measures_and_starts_from_a_scheme),
          TEST(the_callers_rounding_mode_and_glpk_state_are_left_alone),
          TEST(an_interrupt_at_any_moment_claims_nothing_false))
