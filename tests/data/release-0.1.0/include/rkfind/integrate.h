/* Validated integration of initial value problems: boxes that are proved to hold every solution.
 * docs/integrate.md describes the problem text, and examples/integrate.c is a whole program. */
#ifndef RKFIND_INTEGRATE_H
#define RKFIND_INTEGRATE_H

#include <rkfind/scheme.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rk_ivp rk_ivp;
typedef struct rk_integrate_options rk_integrate_options;
typedef struct rk_solution rk_solution;
typedef struct rk_segment rk_segment;
typedef struct rk_tube_plot rk_tube_plot;

/* The real numbers from lo to hi. */
typedef struct {
    double lo, hi;
} rk_range;

/* Problems. Threads may share one that none of them changes. */

/* Reads the bytes of a problem file. RK_BAD_INPUT leaves *problem NULL. */
RK_API rk_status rk_ivp_read(rk_ivp **problem, const char *text, size_t length, rk_error *error);
RK_API void rk_ivp_free(rk_ivp *problem);
/* The states are numbered from 0, in the order of their equations; algebraic variables follow. */
RK_API int rk_ivp_dimension(const rk_ivp *problem);
/* NULL where there is no such state. */
RK_API const char *rk_ivp_state_name(const rk_ivp *problem, int state);
/* Replaces the initial value of a state, or the range of a parameter that the text gave as an
 * interval. RK_BAD_INPUT for any other name, and for a range that is reversed or not finite. */
RK_API rk_status rk_ivp_set_range(rk_ivp *problem, const char *name, rk_range range,
                                  rk_error *error);

/* Options. A setter that returns RK_BAD_INPUT changes nothing. */

RK_API rk_integrate_options *rk_integrate_options_new(void);
RK_API void rk_integrate_options_free(rk_integrate_options *options);
/* Any tableau; what it claims is ignored. It must outlive the calls that use the options. NULL,
 * the default, takes one that suits the tolerance: Gauss, or Radau IIA for Chaplygin's method. */
RK_API void rk_integrate_options_set_scheme(rk_integrate_options *options,
                                            const rk_tableau *scheme);
/* "rk" takes validated Runge-Kutta steps. "chaplygin" bounds the error by differential
 * inequalities, for stiff problems and for kinks of abs, min and max. "auto" or NULL, the default,
 * starts with the first, and takes the second where stiffness or a kink limits the step. */
RK_API rk_status rk_integrate_options_set_method(rk_integrate_options *options, const char *name,
                                                 rk_error *error);
/* Prunes Runge-Kutta steps with a Hermite filter, such as "hermite:3,3": docs/filters.md. NULL, the
 * default, is none. rk_integrate refuses a filter together with the method "chaplygin". */
RK_API rk_status rk_integrate_options_set_filter(rk_integrate_options *options, const char *filter,
                                                 rk_error *error);
/* The local error that a step aims for, times max(1, |state|): from 1e-20 to 1, or 0 for the
 * default. It decides how tight the enclosure is, never whether it holds. */
RK_API rk_status rk_integrate_options_set_tolerance(rk_integrate_options *options, double tolerance,
                                                    rk_error *error);
/* A fixed step, or 0, the default, for controlled steps. */
RK_API rk_status rk_integrate_options_set_step(rk_integrate_options *options, double step,
                                               rk_error *error);
/* Into how many pieces an uncertain start may be split: 1 never splits, and 0 is the default. */
RK_API rk_status rk_integrate_options_set_pieces(rk_integrate_options *options, int pieces,
                                                 rk_error *error);
/* In seconds; 0, the default, is none. */
RK_API rk_status rk_integrate_options_set_time_limit(rk_integrate_options *options, double seconds,
                                                     rk_error *error);
/* The observer is handed the tube, a segment at a time and in order, each valid during the call.
 * The first has no length, and holds the initial values. Returning false stops the run. */
typedef bool rk_segment_observer(void *context, const rk_segment *segment);
RK_API void rk_integrate_options_set_observer(rk_integrate_options *options,
                                              rk_segment_observer *observer, void *context);

/* Integration. */

/* RK_OK: every solution exists and is unique over the whole span, and ends in the enclosure.
 * RK_UNDECIDED: the same is proved up to the solution's time, and the error says what stopped it;
 * nothing follows about later times. With invariants, this is of the solutions that meet them, and
 * RK_NO says that none does. RK_BAD_INPUT leaves *solution NULL; a DAE with no consistent start, or
 * several, is such. NULL options are the defaults. */
RK_API rk_status rk_integrate(rk_solution **solution, const rk_ivp *problem,
                              const rk_integrate_options *options, const rk_monitor *monitor,
                              rk_error *error);
RK_API void rk_solution_free(rk_solution *solution);
/* Holds the time reached; a point, unless that is an end of the span which is no double. */
RK_API rk_range rk_solution_time(const rk_solution *solution);
/* Holds the state at that time. The whole line where there is no such state. */
RK_API rk_range rk_solution_state(const rk_solution *solution, int state);
RK_API long rk_solution_steps(const rk_solution *solution);
/* The report for a person, and as one JSON object; each ends in a line break. Release them with
 * rk_free. */
RK_API char *rk_solution_text(const rk_solution *solution);
RK_API char *rk_solution_json(const rk_solution *solution);

/* The tube. */

/* Holds the times of the segment. */
RK_API rk_range rk_segment_times(const rk_segment *segment);
/* These hold the state at the segment's end, and at all its times. */
RK_API rk_range rk_segment_end(const rk_segment *segment, int state);
RK_API rk_range rk_segment_over(const rk_segment *segment, int state);
/* Its line of CSV, after the header where it is the first. Release with rk_free. */
RK_API char *rk_segment_csv(const rk_segment *segment);

/* A picture of the tube, in bounded memory. With NULL axes it shows each state over time; "x,y"
 * names a phase plane, and "t,x" one state over time. The problem must outlive it. */
RK_API rk_status rk_tube_plot_new(rk_tube_plot **plot, const rk_ivp *problem, const char *axes,
                                  rk_error *error);
RK_API void rk_tube_plot_free(rk_tube_plot *plot);
/* The segment is of the plot's problem. */
RK_API void rk_tube_plot_add(rk_tube_plot *plot, const rk_segment *segment);
/* An SVG document. Release with rk_free. */
RK_API char *rk_tube_plot_svg(const rk_tube_plot *plot, const char *title);

#ifdef __cplusplus
}
#endif

#endif
