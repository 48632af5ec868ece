/* Each macro declares and initialises a number, which is cleared when its block ends. */
#ifndef RK_INTERVAL_TEMPORARIES_H
#define RK_INTERVAL_TEMPORARIES_H

#include "support/flint.h"
#include "support/scope.h"
#include <mpfi.h>

#define RK_DEFINE_RELEASE(type)                                                                    \
    static inline void rk_release_##type(type##_t *x)                                              \
    {                                                                                              \
        type##_clear(*x);                                                                          \
    }
RK_DEFINE_RELEASE(fmpz)
RK_DEFINE_RELEASE(fmpq)
RK_DEFINE_RELEASE(fmpz_poly)
RK_DEFINE_RELEASE(fmpq_poly)
RK_DEFINE_RELEASE(mpfi)

#define RK_TEMPORARY(type, name, init)                                                             \
    RK_RELEASED_BY(rk_release_##type) type##_t name;                                               \
    init

#define RK_FMPZ(name) RK_TEMPORARY(fmpz, name, fmpz_init(name))
#define RK_FMPQ(name) RK_TEMPORARY(fmpq, name, fmpq_init(name))
#define RK_FMPZ_POLY(name) RK_TEMPORARY(fmpz_poly, name, fmpz_poly_init(name))
#define RK_FMPQ_POLY(name) RK_TEMPORARY(fmpq_poly, name, fmpq_poly_init(name))
#define RK_MPFI(name, precision) RK_TEMPORARY(mpfi, name, mpfi_init2(name, precision))

#endif
