/* Seeded random numbers (SplitMix64): the same on every machine. */
#ifndef RK_SUPPORT_RANDOM_H
#define RK_SUPPORT_RANDOM_H

#include <stdint.h>

typedef struct {
    uint64_t state; /* any value is a seed */
} rk_random;

static inline uint64_t rk_random_next(rk_random *random)
{
    uint64_t z = random->state += 0x9E3779B97F4A7C15U;
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9U;
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBU;
    return z ^ (z >> 31);
}

/* An independent stream for each index, so that results do not depend on which thread draws. */
static inline rk_random rk_random_stream(uint64_t seed, uint64_t index)
{
    rk_random mixer = {seed ^ (index * 0xD1342543DE82EF95U)};
    return (rk_random){rk_random_next(&mixer)};
}

static inline double rk_random_between(rk_random *random, double lo, double hi)
{
    return lo + (hi - lo) * ((double)(rk_random_next(random) >> 11) * 0x1p-53);
}

/* In 0 .. count - 1. */
static inline int rk_random_below(rk_random *random, int count)
{
    return (int)(rk_random_next(random) % (uint64_t)count);
}

#endif
