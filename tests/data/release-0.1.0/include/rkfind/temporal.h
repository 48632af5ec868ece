/* Questions about trajectories: the `check` and `find` lines of a problem, which rk_integrate
 * passes over. docs/trajectories.md describes them. */
#ifndef RKFIND_TEMPORAL_H
#define RKFIND_TEMPORAL_H

#include <rkfind/integrate.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rk_query_options rk_query_options;
typedef struct rk_query_answer rk_query_answer;

/* The checks, and the parameters to find, are each numbered from 0 in the order of the text. */
RK_API int rk_ivp_check_count(const rk_ivp *problem);
RK_API int rk_ivp_sought_count(const rk_ivp *problem);

/* Options. A setter that returns RK_BAD_INPUT changes nothing. */

RK_API rk_query_options *rk_query_options_new(void);
RK_API void rk_query_options_free(rk_query_options *options);
/* At most 1024; 0, the default, takes every core. The answer does not depend on it. */
RK_API rk_status rk_query_options_set_threads(rk_query_options *options, int threads,
                                              rk_error *error);
/* `find` splits undecided boxes until no side is wider than this. 0, the default, takes a fraction
 * of each range. */
RK_API rk_status rk_query_options_set_resolution(rk_query_options *options, double resolution,
                                                 rk_error *error);

/* Integrates the problem, and answers its questions. NULL options are the defaults.
 *
 * Without `find`: RK_OK where the integration is complete and each check is true; RK_NO where one
 * is false, or an invariant is contradicted. With `find`: RK_OK where some values are proved, and
 * RK_NO where all are refuted; the solution, the tube and the verdicts are then for one choice of
 * values. Otherwise RK_UNDECIDED, and what the answer holds is still proved. RK_BAD_INPUT leaves
 * *answer NULL. The problem must outlive the answer, unchanged. */
RK_API rk_status rk_query(rk_query_answer **answer, const rk_ivp *problem,
                          const rk_integrate_options *integration, const rk_query_options *options,
                          const rk_monitor *monitor, rk_error *error);
RK_API void rk_answer_free(rk_query_answer *answer);

/* It belongs to the answer. */
RK_API const rk_solution *rk_answer_solution(const rk_query_answer *answer);
/* RK_OK: the check holds on every trajectory. RK_NO: it fails on at least one. RK_UNDECIDED:
 * neither is proved. RK_BAD_INPUT: there is no such check. */
RK_API rk_status rk_answer_verdict(const rk_query_answer *answer, int check);
/* The boxes of the paving that have that verdict. At each point of an RK_OK box, every check holds
 * on every trajectory; at each point of an RK_NO box, some check fails on some trajectory. */
RK_API int rk_answer_box_count(const rk_query_answer *answer, rk_status verdict);
/* A side of such a box. NaNs where there is none. */
RK_API rk_range rk_answer_box_side(const rk_query_answer *answer, rk_status verdict, int box,
                                   int parameter);

/* The report for a person, and as one JSON object; each ends in a line break. Release them with
 * rk_free. */
RK_API char *rk_answer_text(const rk_query_answer *answer);
RK_API char *rk_answer_json(const rk_query_answer *answer);
/* An SVG document of the paving, and of the tube with the regions of the checks. The plot is of the
 * same problem. Release with rk_free. */
RK_API char *rk_answer_svg(const rk_query_answer *answer, const rk_tube_plot *tube,
                           const char *title);

#ifdef __cplusplus
}
#endif

#endif
