/* Encloses a pendulum of uncertain length, and the fastest that it can swing. */
#include <rkfind/integrate.h>
#include <stdio.h>
#include <string.h>

static const char pendulum[] = "length = [0.999, 1.001]\n"
                               "angle' = speed\n"
                               "speed' = -9.81/length*sin(angle)\n"
                               "angle(0) = 1\n"
                               "speed(0) = 0\n"
                               "t in [0, 2]\n";

static bool track_top_speed(void *context, const rk_segment *segment)
{
    double *top = context;
    const rk_range speed = rk_segment_over(segment, 1);
    *top = speed.hi > *top ? speed.hi : *top;
    return true;
}

int main(void)
{
    rk_error error;
    rk_ivp *problem;
    if (rk_ivp_read(&problem, pendulum, strlen(pendulum), &error) != RK_OK) {
        fprintf(stderr, "%d:%d: %s\n", error.line, error.column, error.message);
        return RK_BAD_INPUT;
    }
    double top_speed = 0;
    rk_integrate_options *options = rk_integrate_options_new();
    rk_integrate_options_set_observer(options, track_top_speed, &top_speed);

    rk_solution *solution;
    const rk_status status = rk_integrate(&solution, problem, options, NULL, &error);
    if (status == RK_OK) {
        const rk_range angle = rk_solution_state(solution, 0);
        printf("angle at the end: %.17g to %.17g\n", angle.lo, angle.hi);
        printf("speed at most: %.17g\n", top_speed);
    } else {
        fprintf(stderr, "%s\n", error.message);
    }
    rk_solution_free(solution);
    rk_integrate_options_free(options);
    rk_ivp_free(problem);
    return (int)status;
}
