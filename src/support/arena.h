/* Arrays that are released together. Start from {0}.
 *
 * An object that is initialised with an arena has no function to clear it: it lasts until the arena
 * is cleared. It may allocate later too, so the arena stays in place, and serves one thread. */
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

static inline char *rk_arena_string(rk_arena *arena, const char *string)
{
    return rk_arena_keep(arena, rk_clone_string(string));
}

static inline void rk_arena_clear(rk_arena *arena)
{
    while (arena->count)
        free(arena->blocks[--arena->count]);
    free(arena->blocks);
}

/* A zeroed array. */
#define RK_NEW_IN(arena, type, count) ((type *)rk_arena_keep(arena, RK_NEW(type, count)))
/* The same, kept in the owner's member `arena`. */
#define RK_OWNED(owner, type, count) RK_NEW_IN(&(owner)->arena, type, count)

#endif
