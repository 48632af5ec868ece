/* The library inside someone else's program, which forks, has threads of its own and uses MPFR. */
#include "support/harness.h"
#include "support/text.h"

#include <fenv.h>
#include <mpfr.h>
#include <pthread.h>
#include <rkfind/rkfind.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

/* Large enough that each starts its threads. */
static const char COMPLETE[] = "--stages 4 --order 7 --singly-diagonal --time-limit 0.2";
static const char FIRST[] = "--stages 6 --order 5 --explicit --first";
static const char CHECKS[] = "x' = -x/3\nx(0) = [0.9, 1.1]\nt in [0, 1]\n"
                             "check always x < 1.2\ncheck finally x > 0.1\n";

static rk_findings *find(const char *flags, const char *threads, const rk_monitor *monitor)
{
    rk_spec *spec = rk_spec_new();
    rk_findings *findings = NULL;
    if (rk_spec_read(spec, flags, strlen(flags), NULL) == RK_OK &&
        (!threads || rk_spec_set(spec, "threads", threads, NULL) == RK_OK))
        rk_find(&findings, spec, monitor, NULL);
    rk_spec_free(spec);
    if (!findings)
        abort();
    return findings;
}

static void add_and_free(rk_text *text, char *string)
{
    rk_text_add(text, string);
    rk_free(string);
}

static void add_answer(rk_text *text)
{
    rk_ivp *problem;
    rk_query_answer *answer;
    rk_query_options *options = rk_query_options_new();
    rk_query_options_set_threads(options, 2, NULL);
    if (rk_ivp_read(&problem, CHECKS, strlen(CHECKS), NULL) != RK_OK ||
        rk_query(&answer, problem, NULL, options, NULL, NULL) != RK_OK)
        abort();
    add_and_free(text, rk_answer_json(answer));
    add_and_free(text, rk_answer_text(answer));
    rk_answer_free(answer);
    rk_query_options_free(options);
    rk_ivp_free(problem);
}

static bool run_on_two_threads(void)
{
    rk_text text = {0};
    add_answer(&text);
    rk_text_clear(&text);
    rk_findings_free(find(COMPLETE, "2", NULL));
    rk_findings *findings = find(FIRST, "2", NULL);
    const bool proved = rk_findings_proved(findings, 0);
    rk_findings_free(findings);
    return proved;
}

static void a_child_searches_after_its_parent_has(void)
{
    CU_ASSERT(run_on_two_threads());
    const pid_t child = fork();
    CU_ASSERT_FATAL(child >= 0);
    if (child == 0) {
        alarm(300); /* only so that a hang ends */
        _exit(run_on_two_threads() ? 0 : 1);
    }
    int status = -1;
    waitpid(child, &status, 0);
    CHECK(WIFEXITED(status) && WEXITSTATUS(status) == 0, "status %d", status);
}

static void add_scheme(rk_text *text, const rk_tableau *scheme)
{
    rk_report *report;
    rk_refinement *refinement;
    char *exported;
    double lo, hi;
    if (rk_verify(&report, scheme, NULL, NULL, NULL) != RK_OK ||
        rk_refine(&refinement, scheme, 60, NULL, NULL) != RK_OK ||
        rk_tableau_export(&exported, scheme, "c", 0, NULL) != RK_OK ||
        rk_tableau_entry_bounds(&lo, &hi, scheme, RK_PART_A, 1, 0) != RK_OK)
        abort();
    rk_text_add(text, rk_report_json(report));
    rk_text_add(text, rk_refinement_json(refinement));
    rk_text_printf(text, "%a %a %a", lo, hi, rk_refinement_distance(refinement));
    add_and_free(text, exported);
    rk_refinement_free(refinement);
    rk_report_free(report);
}

/* What each part of the library says. The caller frees it. */
static void *transcribe(void *unused)
{
    (void)unused;
    rk_text text = {0};
    rk_findings *findings = find("--stages 3 --order 3 --explicit --minimize error", "1", NULL);
    double lo = 0, hi = 0;
    rk_findings_minimum(&lo, &hi, findings);
    rk_text_printf(&text, "%a %a", lo, hi);
    add_and_free(&text, rk_findings_text(findings));
    add_and_free(&text, rk_findings_json(findings));
    rk_findings_free(findings);
    for (int k = 0; k < 2; k++) {
        rk_tableau *scheme;
        if (rk_catalogue_load(&scheme, k ? "gauss-4" : "erk33-paper", NULL) != RK_OK)
            abort();
        add_scheme(&text, scheme);
        rk_tableau_free(scheme);
    }
    add_answer(&text);
    return rk_text_take(&text);
}

static void the_callers_mpfr_settings_change_nothing_and_stay(void)
{
    const mpfr_exp_t least = mpfr_get_emin(), greatest = mpfr_get_emax();
    const mpfr_prec_t precision = mpfr_get_default_prec();
    char *usual = transcribe(NULL);
    mpfr_set_emin(-3);
    mpfr_set_emax(4);
    mpfr_set_default_prec(2);
    mpfr_clear_flags();
    mpfr_set_erangeflag();
    char *narrowed = transcribe(NULL);
    CU_ASSERT(mpfr_get_emin() == -3 && mpfr_get_emax() == 4 && mpfr_get_default_prec() == 2);
    CU_ASSERT_EQUAL(mpfr_flags_save(), MPFR_FLAGS_ERANGE);
    mpfr_set_emin(least);
    mpfr_set_emax(greatest);
    mpfr_set_default_prec(precision);
    CU_ASSERT_STRING_EQUAL(usual, narrowed);
    free(usual);
    free(narrowed);
}

static bool disturb(void *calls, const char *progress)
{
    (void)progress;
    ++*(int *)calls;
    fesetround(FE_DOWNWARD);
    mpfr_set_emin(-3);
    return true;
}

static void a_monitor_that_changes_the_settings_changes_nothing(void)
{
    static const char SEARCH[] = "--stages 3 --order 3 --explicit --minimize error";
    int calls = 0;
    char *texts[2];
    for (int k = 0; k < 2; k++) {
        rk_findings *findings = find(SEARCH, "1", k ? &(rk_monitor){disturb, &calls} : NULL);
        texts[k] = rk_findings_json(findings);
        rk_findings_free(findings);
    }
    CU_ASSERT(calls > 0 && strcmp(texts[0], texts[1]) == 0);
    rk_free(texts[0]);
    rk_free(texts[1]);
}

static void *copy_scheme(void *scheme)
{
    rk_tableau_free(rk_tableau_copy(scheme));
    return NULL;
}

static void run_threads(int count, rk_tableau *scheme)
{
    for (int k = 0; k < 2 * count; k++) {
        pthread_t thread;
        void *result = NULL;
        CU_ASSERT_FATAL(pthread_create(&thread, NULL, k % 2 ? copy_scheme : transcribe, scheme) ==
                        0);
        pthread_join(thread, &result);
        free(result);
    }
}

/* Where the C library does not count its memory, LeakSanitizer is the judge. */
static void a_thread_that_ends_leaves_nothing_behind(void)
{
    /* Its entries are longer than a machine word. */
    static const char TEXT[] = "0 |\n1/3^50 | 1/3^50\n--\n | 0 1\n";
    rk_tableau_list *list;
    CU_ASSERT_FATAL(rk_tableau_list_read(&list, TEXT, strlen(TEXT), NULL) == RK_OK);
    rk_tableau *scheme = rk_tableau_copy(rk_tableau_list_get(list, 0));
    run_threads(2, scheme);
#if defined(__GLIBC__) && (__GLIBC__ > 2 || __GLIBC_MINOR__ >= 33)
    const size_t before = mallinfo2().uordblks;
    run_threads(8, scheme);
    const size_t after = mallinfo2().uordblks;
    CHECK(after < before + 20000, "from %zu to %zu bytes", before, after);
#endif
    rk_tableau_free(scheme);
    rk_tableau_list_free(list);
}

typedef struct {
    pthread_t caller;
    bool met_another;
} thread_log;

static bool note_thread(void *context, const char *progress)
{
    (void)progress;
    thread_log *log = context;
    log->met_another |= !pthread_equal(pthread_self(), log->caller);
    return true;
}

static bool uses_more_threads(const char *flags, const char *setting, const char *threads)
{
    thread_log log = {.caller = pthread_self()};
    setenv("OMP_NUM_THREADS", setting, 1);
    rk_findings_free(find(flags, threads, &(rk_monitor){note_thread, &log}));
    unsetenv("OMP_NUM_THREADS");
    return log.met_another;
}

static void omp_num_threads_is_the_default_of_every_search(void)
{
    CU_ASSERT_FALSE(uses_more_threads(COMPLETE, "1", NULL));
    CU_ASSERT_FALSE(uses_more_threads(FIRST, "1", NULL));
    CU_ASSERT_FALSE(uses_more_threads("--stages 6 --order 5 --explicit", "1,4", NULL));
    CU_ASSERT_FALSE(uses_more_threads(FIRST, "4", "1"));
    CU_ASSERT(uses_more_threads(FIRST, "4", NULL));
    CU_ASSERT(uses_more_threads(FIRST, "1", "4"));
}

TEST_MAIN(TEST(a_child_searches_after_its_parent_has),
          TEST(the_callers_mpfr_settings_change_nothing_and_stay),
          TEST(a_monitor_that_changes_the_settings_changes_nothing),
          TEST(a_thread_that_ends_leaves_nothing_behind),
          TEST(omp_num_threads_is_the_default_of_every_search))
