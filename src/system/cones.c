#include "system/cones.h"

#include "support/memory.h"

/* Depth first, so that each step follows its operands. Returns the new end. */
static size_t append_below(rk_cones *cones, size_t end, const rk_tape *tape, int root)
{
    int *marks = cones->marks, depth = 0;
    if (root >= tape->first_step && marks[root] != cones->mark)
        cones->stack[depth++] = root;
    while (depth > 0) {
        const int slot = cones->stack[depth - 1];
        const rk_term step = tape->steps[slot];
        if (step.left >= tape->first_step && marks[step.left] != cones->mark) {
            cones->stack[depth++] = step.left;
        } else if (step.right >= tape->first_step && marks[step.right] != cones->mark) {
            cones->stack[depth++] = step.right;
        } else {
            marks[slot] = cones->mark;
            cones->slots[end++] = slot;
            depth--;
        }
    }
    return end;
}

void rk_cones_add(rk_cones *cones, const rk_tape *tape, const int *roots, int count)
{
    if (!cones->marks) {
        cones->marks = RK_NEW(int, tape->slot_count);
        cones->stack = RK_NEW(int, tape->slot_count);
    }
    RK_RESERVE(cones->starts, cones->capacity, cones->count + 2);
    size_t end = cones->starts[cones->count];
    if (end + (size_t)tape->slot_count > cones->slot_capacity) {
        cones->slot_capacity = 2 * end + (size_t)tape->slot_count;
        cones->slots = rk_resize(cones->slots, cones->slot_capacity, sizeof(int));
    }
    cones->mark++;
    for (int k = 0; k < count; k++)
        end = append_below(cones, end, tape, roots[k]);
    cones->starts[++cones->count] = end;
}

void rk_cones_clear(rk_cones *cones)
{
    free(cones->starts);
    free(cones->slots);
    free(cones->marks);
    free(cones->stack);
    *cones = (rk_cones){0};
}
