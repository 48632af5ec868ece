/* A solution as text, and as JSON. */
#ifndef RK_REPORT_INTEGRATE_SOLUTION_H
#define RK_REPORT_INTEGRATE_SOLUTION_H

#include "formats/write/json_values.h"
#include "ode/driver/solution.h"

json_t *rk_json_from_time(rk_interval time);
/* A new reference to what rk_solution_json prints. */
json_t *rk_solution_object(const rk_solution *solution);

#endif
