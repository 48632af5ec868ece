/* Pins that keep the cost low. */
#ifndef RK_FIND_DESIGN_CHEAP_PINS_H
#define RK_FIND_DESIGN_CHEAP_PINS_H

#include "existence/guess/pins.h"
#include "find/design/design.h"

typedef struct {
    double distance;       /* the furthest that a variable moves to reach a rational */
    double max_cost;       /* of the pinned scheme; HUGE_VAL where the cost is of no concern */
    double blind_distance; /* for pins that rk_prove chooses, without regard to the cost */
    int good_degree; /* a scheme in a number field this small ends the search for simpler pins */
} rk_pinning;

typedef struct {
    rk_pin_order order;
    bool short_first; /* variables that are at short rationals already go before all others */
} rk_pin_plan;

/* Fixes variables at short rationals, moving the point along the solutions. Each becomes a variable
 * with equal bounds in `pinned`, a model from rk_design_init_model. Returns how many there are. */
int rk_design_pin(rk_model *pinned, double *point, const rk_design *design, rk_local *local,
                  const rk_pinning *pinning, rk_pin_plan plan);

#endif
