/* A solution as text, and as JSON. */
#ifndef RK_REPORT_INTEGRATE_SOLUTION_H
#define RK_REPORT_INTEGRATE_SOLUTION_H

#include "ode/driver/solution.h"
#include <jansson.h>

/* Leaves the text empty. */
json_t *rk_json_take_string(rk_text *text);
json_t *rk_json_from_time(rk_interval time);
/* Releases the object, and returns it as one line, to free(). */
char *rk_json_take_line(json_t *object);
/* A new reference to what rk_solution_json prints. */
json_t *rk_solution_object(const rk_solution *solution);

#endif
