/* Allocation that never returns NULL. Release with free(). */
#ifndef RK_SUPPORT_MEMORY_H
#define RK_SUPPORT_MEMORY_H

#include "support/scope.h"
#include <stdlib.h>
#include <string.h>

#define RK_ALLOCATES __attribute__((returns_nonnull, warn_unused_result))

/* Zeroed. */
RK_ALLOCATES void *rk_alloc(size_t count, size_t size);
/* Zeroed, and aligned for any vector register. */
RK_ALLOCATES void *rk_alloc_aligned(size_t count, size_t size);
RK_ALLOCATES void *rk_clone(const void *source, size_t count, size_t size);
RK_ALLOCATES char *rk_clone_string(const char *source);
/* As realloc: new items are not zeroed. */
RK_ALLOCATES void *rk_resize(void *items, size_t count, size_t size);
/* Makes room for `needed` items, doubling *capacity as required. New items are zeroed. */
RK_ALLOCATES void *rk_reserve(void *items, int *capacity, int needed, size_t size);

#define RK_NEW(type, count) ((type *)rk_alloc((size_t)(count), sizeof(type)))
#define RK_CLONE(type, source, count) ((type *)rk_clone((source), (size_t)(count), sizeof(type)))
#define RK_RESERVE(items, capacity, needed)                                                        \
    ((items) = rk_reserve(items, &(capacity), needed, sizeof *(items)))
#define RK_COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

static inline void rk_free_at(const void *place)
{
    void *memory;
    memcpy(&memory, place, sizeof memory);
    free(memory);
}

/* Before a declaration of pointers: each is freed when the block ends. */
#define RK_SCOPED RK_RELEASED_BY(rk_free_at)

#endif
