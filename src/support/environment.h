/* The state of a thread that the library computes under.
 *
 * A caller may have set a directed rounding mode, flush-to-zero, traps, a decimal comma, or another
 * exponent range for MPFR. Each public function that computes, copies numbers or prints starts
 * with a guard, and so gives the same result and leaves the caller's settings as they were. So does
 * each call back into the caller, which may change them. Guards nest. A thread that has passed one
 * releases FLINT's and MPFR's caches when it ends. */
#ifndef RK_SUPPORT_ENVIRONMENT_H
#define RK_SUPPORT_ENVIRONMENT_H

#include "support/scope.h"
#include <fenv.h>
#include <locale.h>
#include <mpfr.h>

#ifndef FE_DFL_MODE /* from C23; the whole environment serves too, more slowly */
#define femode_t fenv_t
#define fegetmode fegetenv
#endif

typedef struct {
    fenv_t floating_point;
    locale_t callers_locale, own_locale;
    mpfr_exp_t least_exponent, greatest_exponent;
    mpfr_prec_t default_precision;
    mpfr_rnd_t default_rounding;
    mpfr_flags_t flags;
} rk_environment;

typedef struct {
    femode_t modes;
    locale_t locale;
} rk_callback;

void rk_environment_enter(rk_environment *saved);
void rk_environment_leave(const rk_environment *saved);
void rk_callback_enter(rk_callback *saved);
void rk_callback_leave(const rk_callback *saved);

/* Holds to the end of its block. */
#define RK_GUARD_ENVIRONMENT                                                                       \
    RK_RELEASED_BY(rk_environment_leave) rk_environment callers_environment;                       \
    rk_environment_enter(&callers_environment)

/* For a callback inside the guard above, whose settings it puts back. It is cheap enough for each
 * step of an integration, to which a second full guard would add a tenth. */
#define RK_GUARD_CALLBACK                                                                          \
    RK_RELEASED_BY(rk_callback_leave) rk_callback own_settings;                                    \
    rk_callback_enter(&own_settings)

#endif
