/* FNV-1a, which catches accidents and not forgery. Checkpoints depend on these exact values. */
#ifndef RK_SUPPORT_HASH_H
#define RK_SUPPORT_HASH_H

#include <stddef.h>
#include <stdint.h>

#define RK_HASH_START UINT64_C(0xCBF29CE484222325)

static inline uint64_t rk_hash(uint64_t hash, const char *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++)
        hash = (hash ^ (unsigned char)bytes[i]) * UINT64_C(0x100000001B3);
    return hash;
}

#endif
