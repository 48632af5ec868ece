/* Which variables of a family to pin, and to what. */
#ifndef RK_EXISTENCE_GUESS_PINS_H
#define RK_EXISTENCE_GUESS_PINS_H

#include "linalg/qr.h"
#include "model/model.h"

/* The order decides whether the other variables lie in a small number field. The nodes usually go
 * first, since given those many conditions are linear. */
typedef enum {
    RK_PINS_LINEAR,       /* nodes, weights, then what leaves the equations most nearly linear */
    RK_PINS_BACKWARD,     /* nodes, last to first, then weights, then A from its end */
    RK_PINS_FORWARD,      /* nodes, then A from its beginning */
    RK_PINS_STEADY,       /* the freest, which move the rest least */
    RK_PINS_EARLY_NODES,  /* nodes; then the freest of the diagonal, the weights, and A */
    RK_PINS_FREEST_NODES, /* the same, with the freest nodes first */
    RK_PINS_QUADRATURE,   /* the nodes with a weight, from which those of the early stages follow */
    RK_PINS_NODES_ONLY
} rk_pin_order;

/* The next variable of the model, or -1. `axes` are those of an rk_tangent. The candidates move at
 * least that freely, and are not excluded; `excluded` may be NULL. */
int rk_next_pin(const rk_model *model, const rk_qr *axes, double least, const bool *excluded,
                rk_pin_order order);

/* The shortest fraction within the slack of the centre and, if any is, within the range. */
void rk_shortest_near(fmpq_t value, const fmpq_t centre, const fmpq_t slack,
                      const rk_variable *range);

typedef bool rk_pin_function(void *context, int variable, const fmpq_t value);

/* Offers ever nearer fractions until one is accepted, within a quarter of the slack each round: the
 * shortest, and with `both_sides` also the shortest on the other side of the centre. */
bool rk_pin_nearby(const rk_model *model, int variable, const fmpq_t centre, const fmpq_t slack,
                   int rounds, bool both_sides, rk_pin_function *accepts, void *context);

#endif
