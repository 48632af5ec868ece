#include "search/queue.h"

#include "support/memory.h"

void rk_queue_init(rk_queue *queue, int variable_count)
{
    *queue =
        (rk_queue){.cell_size = sizeof(rk_cell) + (size_t)variable_count * sizeof(rk_interval)};
}

void rk_queue_clear(rk_queue *queue)
{
    free(queue->cells);
    free(queue->heap);
    *queue = (rk_queue){.cell_size = queue->cell_size};
}

rk_cell *rk_queue_new_cell(const rk_queue *queue)
{
    return rk_alloc(1, queue->cell_size);
}

static void *cell_at(const rk_queue *queue, int place)
{
    return queue->cells + (size_t)place * queue->cell_size;
}

const rk_cell *rk_queue_at(const rk_queue *queue, int index)
{
    return cell_at(queue, queue->heap[index].place);
}

void rk_queue_push(rk_queue *queue, const rk_cell *cell, double key)
{
    int i = queue->count++;
    if (i == queue->place_count) {
        queue->place_count++;
        queue->cells = rk_reserve(queue->cells, &queue->cell_capacity, i + 1, queue->cell_size);
        RK_RESERVE(queue->heap, queue->heap_capacity, i + 1);
        queue->heap[i].place = i;
    }
    const rk_queue_entry entry = {key, queue->heap[i].place};
    memcpy(cell_at(queue, entry.place), cell, queue->cell_size);
    for (; i > 0 && key <= queue->heap[(i - 1) / 2].key; i = (i - 1) / 2)
        queue->heap[i] = queue->heap[(i - 1) / 2];
    queue->heap[i] = entry;
}

bool rk_queue_pop(rk_cell *cell, rk_queue *queue)
{
    if (queue->count == 0)
        return false;
    rk_queue_entry *heap = queue->heap;
    const rk_queue_entry taken = heap[0], last = heap[--queue->count];
    memcpy(cell, cell_at(queue, taken.place), queue->cell_size);
    int i = 0;
    for (int child = 1; child < queue->count; i = child, child = 2 * i + 1) {
        if (child + 1 < queue->count && heap[child + 1].key < heap[child].key)
            child++;
        if (last.key <= heap[child].key)
            break;
        heap[i] = heap[child];
    }
    heap[i] = last;
    heap[queue->count] = taken;
    return true;
}
