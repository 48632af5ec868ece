/* Finds a scheme, verifies it, and integrates with it, through the installed API. */
#include <rkfind/rkfind.h>
#include <stdio.h>
#include <string.h>

/* The library has a function of this name, which must not clash with a program's. */
const char *rk_alloc(void);
const char *rk_alloc(void)
{
    return "own";
}

static rk_status find(rk_findings **findings, rk_error *error)
{
    rk_spec *spec = rk_spec_new();
    rk_spec_set(spec, "stages", "2", error);
    rk_spec_set(spec, "order", "4", error);
    const rk_status status = rk_find(findings, spec, NULL, error);
    rk_spec_free(spec);
    if (status == RK_OK)
        printf("found %d, proved %d, complete %d\n", rk_findings_count(*findings),
               rk_findings_proved(*findings, 0), rk_findings_complete(*findings));
    return status;
}

static rk_status verify(const rk_tableau *scheme, rk_error *error)
{
    rk_report *report;
    const rk_status status = rk_verify(&report, scheme, NULL, NULL, error);
    if (status == RK_OK)
        printf("order %d, A-stable %s\n", rk_report_order(report),
               rk_answer_name(rk_report_property(report, RK_PROPERTY_A_STABLE)));
    rk_report_free(report);
    return status;
}

static rk_status integrate(const rk_tableau *scheme, rk_error *error)
{
    const char *text = "x' = -x^2\nx(0) = 1\nt in [0, 3]\n";
    rk_ivp *problem;
    if (rk_ivp_read(&problem, text, strlen(text), error) != RK_OK)
        return RK_BAD_INPUT;
    rk_integrate_options *options = rk_integrate_options_new();
    rk_integrate_options_set_scheme(options, scheme);
    rk_solution *solution;
    const rk_status status = rk_integrate(&solution, problem, options, NULL, error);
    if (status == RK_OK) {
        const rk_range x = rk_solution_state(solution, 0);
        const bool tight = x.lo <= 0.25 && 0.25 <= x.hi && x.hi - x.lo < 1e-8;
        printf("x(3) %s 1/4\n", tight ? "encloses" : "misses");
    }
    rk_solution_free(solution);
    rk_integrate_options_free(options);
    rk_ivp_free(problem);
    return status;
}

int main(void)
{
    printf("rkfind %s, %s symbol\n", rk_version(), rk_alloc());
    rk_error error = {0};
    rk_findings *findings;
    rk_status status = find(&findings, &error);
    if (status == RK_OK)
        status = verify(rk_findings_scheme(findings, 0), &error);
    if (status == RK_OK)
        status = integrate(rk_findings_scheme(findings, 0), &error);
    if (status != RK_OK)
        fprintf(stderr, "%s\n", error.message);
    rk_findings_free(findings);
    return (int)status;
}
