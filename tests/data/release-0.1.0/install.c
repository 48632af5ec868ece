#include <rkfind/rkfind.h>
#include <stdio.h>
#include <string.h>

int main(void)
{
    rk_spec *spec = rk_spec_new();
    rk_spec_set(spec, "stages", "2", NULL);
    rk_spec_set(spec, "order", "4", NULL);
    rk_findings *findings;
    if (rk_find(&findings, spec, NULL, NULL) != RK_OK)
        return 1;
    const rk_tableau *scheme = rk_findings_scheme(findings, 0);

    rk_report *report;
    if (rk_verify(&report, scheme, NULL, NULL, NULL) != RK_OK)
        return 1;
    printf("order %d\n", rk_report_order(report));

    const char *text = "x' = -x^2\nx(0) = 1\nt in [0, 3]\n";
    rk_ivp *problem;
    rk_solution *solution;
    rk_integrate_options *options = rk_integrate_options_new();
    rk_integrate_options_set_scheme(options, scheme);
    if (rk_ivp_read(&problem, text, strlen(text), NULL) != RK_OK ||
        rk_integrate(&solution, problem, options, NULL, NULL) != RK_OK)
        return 1;
    const rk_range x = rk_solution_state(solution, 0);
    printf("x(3) lies in [%a, %a]\n", x.lo, x.hi);

    rk_solution_free(solution);
    rk_integrate_options_free(options);
    rk_ivp_free(problem);
    rk_report_free(report);
    rk_findings_free(findings);
    rk_spec_free(spec);
    return 0;
}
