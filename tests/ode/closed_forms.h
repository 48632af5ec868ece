/* Seeded problems whose solutions are known, and a check of an integration against them. */
#ifndef RK_TESTS_CLOSED_FORMS_H
#define RK_TESTS_CLOSED_FORMS_H

#include "support/random.h"
#include <rkfind/integrate.h>

/* The states are x and perhaps y. They start at t = 0 from u and v; a is a parameter. Each of the
 * three is drawn from [0.5, 1.5], as a point or as an interval. */
typedef struct {
    const char *equations;
    const char *solutions[2]; /* in t, u, v and a */
    double longest_span;
} closed_form;

/* Integrates a drawn instance, and checks that the solutions from the corners of its box and from
 * inside it are in the final box and all along the tube. Returns whether it reached the end. */
bool check_closed_form(const closed_form *form, rk_integrate_options *options, rk_random *random,
                       const char *label);

/* These fail the test where the text is refused. A scheme is a bundled name or a file's text. */
rk_ivp *ivp_from_text(const char *text);
rk_tableau *scheme_from_text(const char *text);

#endif
