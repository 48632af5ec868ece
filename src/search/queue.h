/* Boxes that wait, with the most urgent first. */
#ifndef RK_SEARCH_QUEUE_H
#define RK_SEARCH_QUEUE_H

#include "interval/interval.h"
#include <stddef.h>

typedef struct {
    int problem, depth;
    double lower_bound; /* on the objective */
    double share;       /* of the search: it halves at each bisection */
    rk_interval box[];
} rk_cell;

typedef struct {
    double key;
    int place; /* in `cells` */
} rk_queue_entry;

typedef struct {
    size_t cell_size;
    int count;
    char *cells;
    rk_queue_entry *heap; /* past `count`, the entries name the places that are free */
    int place_count, cell_capacity, heap_capacity;
} rk_queue;

void rk_queue_init(rk_queue *queue, int variable_count);
void rk_queue_clear(rk_queue *queue);
/* Room for one cell, for the caller to free. */
rk_cell *rk_queue_new_cell(const rk_queue *queue);

void rk_queue_push(rk_queue *queue, const rk_cell *cell, double key);
/* Takes out the cell with the least key. Returns false where there is none. */
bool rk_queue_pop(rk_cell *cell, rk_queue *queue);
/* In no order, except that 0 is the next to be taken. Valid until the queue changes. */
const rk_cell *rk_queue_at(const rk_queue *queue, int index);

#endif
