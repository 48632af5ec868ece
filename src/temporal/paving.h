/* The values of the sought parameters, paved by whether every check holds. */
#ifndef RK_TEMPORAL_PAVING_H
#define RK_TEMPORAL_PAVING_H

#include "temporal/decide.h"

/* Each box has a side for each sought parameter. */
typedef struct {
    rk_interval *sides;
    int count, capacity;
} rk_boxes;

/* Returns the copy. */
rk_interval *rk_boxes_add(rk_boxes *boxes, const rk_interval *box, int dimension);
/* Joins boxes whose union is a box. */
void rk_boxes_merge(rk_boxes *boxes, int dimension);

/* The boxes cover the sought ranges, as rounded outward. */
typedef struct {
    int dimension;
    rk_boxes by_truth[3]; /* undecided, inside and refuted, by rk_truth */
    const char *cause;    /* NULL, or why it ended short of the resolution */
} rk_paving;

/* A resolution of 0 is the default. The result does not depend on the number of threads. */
void rk_paving_init(rk_paving *paving, const rk_plans *plans, double resolution, int threads,
                    rk_watch *watch);
void rk_paving_clear(rk_paving *paving);

static inline rk_interval *rk_paving_box(const rk_paving *paving, rk_truth truth, int index)
{
    return paving->by_truth[truth].sides + index * paving->dimension;
}

/* RK_TRUE where some box is inside, RK_FALSE where all are refuted. */
rk_truth rk_paving_truth(const rk_paving *paving);
/* The first of the largest boxes of one truth. It passes over those in `taken`, unless NULL. */
int rk_paving_largest(const rk_paving *paving, const rk_ivp *problem, rk_truth truth,
                      const bool *taken);
/* The fraction of the sought ranges that the boxes of one truth fill. */
double rk_paving_share(const rk_paving *paving, const rk_ivp *problem, rk_truth truth);

#endif
