/* Arrays that are released together. Start from {0}. */
#ifndef RK_SUPPORT_ARENA_H
#define RK_SUPPORT_ARENA_H

#include "support/memory.h"

typedef struct {
    void **blocks;
    int count, capacity;
} rk_arena;

static inline void *rk_arena_keep(rk_arena *arena, void *block)
{
    arena->blocks = rk_reserve(arena->blocks, &arena->capacity, arena->count + 1, sizeof block);
    return arena->blocks[arena->count++] = block;
}

static inline void rk_arena_clear(rk_arena *arena)
{
    while (arena->count)
        free(arena->blocks[--arena->count]);
    free(arena->blocks);
}

/* A zeroed array, kept in the owner's member `arena`. */
#define RK_OWNED(owner, type, count) ((type *)rk_arena_keep(&(owner)->arena, RK_NEW(type, count)))

#endif
