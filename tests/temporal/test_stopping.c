#include "ode/closed_forms.h"
#include "support/harness.h"

#include <rkfind/temporal.h>

static bool count_down(void *context, const char *progress)
{
    int *left = context;
    return progress || (*left)-- > 0;
}

/* Most starts are proved before the few that fail are reached. */
static void a_stopped_search_proves_no_false_check(void)
{
    rk_ivp *problem = ivp_from_text("y' = 0\ny(0) = [0, 1]\nt in [0, 1]\n"
                                    "check finally (y - 0.8)^2 > 1e-4");
    rk_status verdict = RK_UNDECIDED;
    int polls = 0;
    for (; verdict == RK_UNDECIDED && polls < 1000; polls++) {
        int left = polls;
        const rk_monitor monitor = {count_down, &left};
        rk_query_answer *answer;
        rk_query(&answer, problem, NULL, NULL, &monitor, NULL);
        verdict = rk_answer_verdict(answer, 0);
        rk_answer_free(answer);
    }
    CHECK(verdict == RK_NO && polls > 3, "verdict %d after %d polls", (int)verdict, polls);
    rk_ivp_free(problem);
}

TEST_MAIN(TEST(a_stopped_search_proves_no_false_check))
