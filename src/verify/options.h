#ifndef RK_VERIFY_OPTIONS_H
#define RK_VERIFY_OPTIONS_H

#include "analysis/answers.h"

/* All zeros are the defaults. */
struct rk_verify_options {
    int order[2]; /* by row of weights */
    bool required[RK_PROPERTY_COUNT];
    double uncertainty, time_limit;
    bool has_window;
    rk_interval real, imaginary;
};

#endif
