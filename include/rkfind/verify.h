/* What a tableau really is: its order, its stability, and what is wrong where a claim fails.
 * docs/verify-proofs.md gives the argument behind each answer. */
#ifndef RKFIND_VERIFY_H
#define RKFIND_VERIFY_H

#include <rkfind/scheme.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
    RK_PROPERTY_A_STABLE,
    RK_PROPERTY_L_STABLE,
    RK_PROPERTY_ALGEBRAICALLY_STABLE,
    RK_PROPERTY_SYMPLECTIC,
    RK_PROPERTY_SYMMETRIC
} rk_property;

typedef enum {
    RK_ANSWER_UNKNOWN,
    RK_ANSWER_YES, /* proved of the table as written; with intervals, of every table inside them */
    RK_ANSWER_NO,  /* proved of every table within the rounding or the intervals */
    RK_ANSWER_WITHIN_ROUNDING /* it holds or fails by no more than the rounding can explain */
} rk_answer;

/* "unknown", "yes", "no" or "within-rounding". */
RK_API const char *rk_answer_name(rk_answer answer);

/* The name of a measure, such as "error" or "real_interval", counted from 0; NULL past the end.
 * docs/measures.md defines them. Later releases may add names, and move these to other places. */
RK_API const char *rk_measure_name(int index);

typedef struct rk_verify_options rk_verify_options;

/* Defaults: the scheme's own claims, no required property, no uncertainty and no time limit. Each
 * setter returns RK_BAD_INPUT, and changes nothing, for a value outside its range. */
RK_API rk_verify_options *rk_verify_options_new(void);
/* Accepts NULL. */
RK_API void rk_verify_options_free(rk_verify_options *options);
/* A positive order replaces the scheme's claim, and 0 restores it. */
RK_API rk_status rk_verify_options_set_order(rk_verify_options *options, int order);
RK_API rk_status rk_verify_options_set_embedded_order(rk_verify_options *options, int order);
/* Makes the property a claim. */
RK_API rk_status rk_verify_options_require(rk_verify_options *options, rk_property property);
/* From 0 to 1. Stability is then judged, and drawn, for all tables whose non-zero entries of A and
 * b are at most that far from the given ones. */
RK_API rk_status rk_verify_options_set_uncertainty(rk_verify_options *options, double uncertainty);
/* For each call, in seconds; 0 is none. */
RK_API rk_status rk_verify_options_set_time_limit(rk_verify_options *options, double seconds);
/* The part of the plane that a plot shows at least. Each side is from 1e-6 to 1e9 long, and within
 * 1e6 times its length of the origin. */
RK_API rk_status rk_verify_options_set_window(rk_verify_options *options, double real_lo,
                                              double real_hi, double imaginary_lo,
                                              double imaginary_hi);

typedef struct rk_report rk_report;

/* `options` may be NULL. RK_OK: each claim holds, and the nodes are the row sums. RK_NO: one of
 * these fails, by more than any rounding explains. RK_UNDECIDED: a claim is open, or the call was
 * stopped. All three give a report. RK_BAD_INPUT gives NULL, for a claim about an embedded row that
 * is not there. */
RK_API rk_status rk_verify(rk_report **report, const rk_tableau *tableau,
                           const rk_verify_options *options, const rk_monitor *monitor,
                           rk_error *error);
/* Accepts NULL. */
RK_API void rk_report_free(rk_report *report);

/* The order that the table meets: exactly, or else as well as its rounding allows. */
RK_API int rk_report_order(const rk_report *report);
RK_API bool rk_report_order_is_exact(const rk_report *report);
/* -1 without an embedded row. */
RK_API int rk_report_embedded_order(const rk_report *report);
RK_API int rk_report_stage_order(const rk_report *report);
RK_API rk_answer rk_report_property(const rk_report *report, rk_property property);
/* Encloses the measure of that name; an end may be infinite. Returns false where it does not apply,
 * or was not reached. */
RK_API bool rk_report_measure(double *lo, double *hi, const rk_report *report, const char *name);

/* The report keeps every string below. */

RK_API int rk_report_finding_count(const rk_report *report);
/* Counted from 0. NULL past the end, and where a finding names no entry or suggests no value. A
 * suggestion was checked to restore the claims, together with those of the other findings. */
RK_API const char *rk_report_finding_message(const rk_report *report, int index);
RK_API const char *rk_report_finding_entry(const rk_report *report, int index);
RK_API const char *rk_report_finding_suggestion(const rk_report *report, int index);

/* Everything: as lines for a person, and as one JSON object without a line break. */
RK_API const char *rk_report_text(const rk_report *report);
RK_API const char *rk_report_json(const rk_report *report);

/* A table of the measures of several schemes, for a person, to release with rk_free. */
RK_API char *rk_report_comparison(const rk_report *const *reports, int count);

/* An SVG of the stability regions, to release with rk_free. Each cell that is drawn as inside or
 * outside is proved so for every table within the rounding. RK_UNDECIDED, after a stop, still gives
 * a picture, with more of it undecided. RK_BAD_INPUT gives NULL, unless there are from 1 to
 * RK_PLOT_MAX_SCHEMES schemes. */
enum { RK_PLOT_MAX_SCHEMES = 64 };
RK_API rk_status rk_stability_plot(char **svg, const rk_tableau *const *tableaux, int count,
                                   const rk_verify_options *options, const rk_monitor *monitor,
                                   rk_error *error);

#ifdef __cplusplus
}
#endif

#endif
