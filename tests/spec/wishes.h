/* Specs for the tests of the formulation and the local searches. */
#ifndef RK_TESTS_SPEC_WISHES_H
#define RK_TESTS_SPEC_WISHES_H

#include "model/formulation.h"

typedef struct {
    rk_spec *spec;
    rk_formulation formulation;
} wish;

/* From flags as rkfind takes them, without quotes: "--stages 2 --order 2 --fix c[2] = 1/2". */
rk_spec *wish_spec(const char *flags);
/* Ends the program where the flags are refused. */
void wish_init(wish *w, const char *flags);
void wish_clear(wish *w);

#endif
