/* The keys of a spec, which are the flags of rkfind. */
#ifndef RK_SPEC_KEYS_H
#define RK_SPEC_KEYS_H

#include "spec/spec.h"

typedef enum {
    RK_KEY_SWITCH,
    RK_KEY_SHORTHAND, /* a switch for several others */
    RK_KEY_COUNT,     /* a whole number from 1 to `most` */
    RK_KEY_BOUND,
    RK_KEY_NODES,
    RK_KEY_CONSTRAINT,
    RK_KEY_COST,
    RK_KEY_GAP,
    RK_KEY_SECONDS,
    RK_KEY_SEED
} rk_key_kind;

typedef struct {
    const char *name;
    size_t offset;      /* in the spec, of a switch or a count */
    const char *phrase; /* for a person, where a switch or count decides which schemes are sought */
    rk_key_kind kind;
    int most;
} rk_spec_key;

/* NULL past the end. */
const rk_spec_key *rk_spec_key_at(int index);
const rk_spec_key *rk_spec_key_named(const char *name);

#endif
