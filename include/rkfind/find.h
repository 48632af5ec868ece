/* Searching for schemes. */
#ifndef RKFIND_FIND_H
#define RKFIND_FIND_H

#include <rkfind/core.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rk_spec rk_spec;

/* A spec with the default box, and no stages or order yet. */
RK_API rk_spec *rk_spec_new(void);
RK_API void rk_spec_free(rk_spec *spec);

/* The key is a flag of rkfind without its dashes: ("order", "4"), ("nodes", "-1:2"). A switch
 * takes NULL, "yes" or "no". "fix" and "require" add a constraint; other keys replace their value.
 * On RK_BAD_INPUT the spec is unchanged. */
RK_API rk_status rk_spec_set(rk_spec *spec, const char *key, const char *value, rk_error *error);

#ifdef __cplusplus
}
#endif

#endif
