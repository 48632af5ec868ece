#include "support/memory.h"

#include <limits.h>
#include <rkfind/core.h>
#include <stdint.h>

enum { VECTOR_ALIGNMENT = 64 };

static void *checked(void *memory)
{
    if (!memory)
        abort();
    return memory;
}

void *rk_alloc(size_t count, size_t size)
{
    return checked(calloc(count ? count : 1, size ? size : 1));
}

void *rk_alloc_aligned(size_t count, size_t size)
{
    if (size && count > (SIZE_MAX - VECTOR_ALIGNMENT) / size)
        abort();
    const size_t bytes = (count * size / VECTOR_ALIGNMENT + 1) * VECTOR_ALIGNMENT;
    return memset(checked(aligned_alloc(VECTOR_ALIGNMENT, bytes)), 0, bytes);
}

void *rk_clone(const void *source, size_t count, size_t size)
{
    void *copy = rk_alloc(count, size);
    return count ? memcpy(copy, source, count * size) : copy;
}

char *rk_clone_string(const char *source)
{
    return rk_clone(source, strlen(source) + 1, 1);
}

void *rk_resize(void *items, size_t count, size_t size)
{
    if (size && count > SIZE_MAX / size)
        abort();
    return checked(realloc(items, count && size ? count * size : 1));
}

void *rk_reserve(void *items, int *capacity, int needed, size_t size)
{
    if (items && needed <= *capacity)
        return items;
    if (needed > INT_MAX / 2)
        abort();
    const int old = items ? *capacity : 0;
    int grown = old > 8 ? old : 8;
    while (grown < needed)
        grown *= 2;
    char *moved = rk_resize(items, (size_t)grown, size);
    memset(moved + (size_t)old * size, 0, (size_t)(grown - old) * size);
    *capacity = grown;
    return moved;
}

void rk_free(void *memory)
{
    free(memory);
}
