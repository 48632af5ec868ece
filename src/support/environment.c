#include "support/environment.h"

#include "support/flint.h"
#include <float.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

/* The library's only variables outside a call. They are set once, and no result depends on them. */
static pthread_once_t key_once = PTHREAD_ONCE_INIT;
static pthread_key_t exit_key;
static bool has_exit_key;

static void release_caches(void *unused)
{
    (void)unused;
    flint_cleanup();
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
}

static void create_exit_key(void)
{
    has_exit_key = pthread_key_create(&exit_key, release_caches) == 0;
}

/* A thread that outlives an unloaded library must not call into it. */
__attribute__((destructor)) static void delete_exit_key(void)
{
    if (has_exit_key)
        pthread_key_delete(exit_key);
}

static void set_mpfr(mpfr_exp_t least, mpfr_exp_t greatest, mpfr_prec_t precision,
                     mpfr_rnd_t rounding)
{
    mpfr_set_emin(least);
    mpfr_set_emax(greatest);
    mpfr_set_default_prec(precision);
    mpfr_set_default_rounding_mode(rounding);
}

static void set_mpfr_defaults(void)
{
    set_mpfr(MPFR_EMIN_DEFAULT, MPFR_EMAX_DEFAULT, DBL_MANT_DIG, MPFR_RNDN);
}

void rk_environment_enter(rk_environment *saved)
{
    fegetenv(&saved->floating_point);
    fesetenv(FE_DFL_ENV);

    saved->own_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!saved->own_locale)
        abort();
    saved->callers_locale = uselocale(saved->own_locale);

    saved->least_exponent = mpfr_get_emin();
    saved->greatest_exponent = mpfr_get_emax();
    saved->default_precision = mpfr_get_default_prec();
    saved->default_rounding = mpfr_get_default_rounding_mode();
    saved->flags = mpfr_flags_save();
    set_mpfr_defaults();

    pthread_once(&key_once, create_exit_key);
    if (has_exit_key)
        pthread_setspecific(exit_key, &exit_key);
}

void rk_environment_leave(const rk_environment *saved)
{
    set_mpfr(saved->least_exponent, saved->greatest_exponent, saved->default_precision,
             saved->default_rounding);
    mpfr_flags_restore(saved->flags, MPFR_FLAGS_ALL);
    uselocale(saved->callers_locale);
    freelocale(saved->own_locale);
    fesetenv(&saved->floating_point);
}

static femode_t current_modes(void)
{
    femode_t modes = {0};
    fegetmode(&modes);
    return modes;
}

void rk_callback_enter(rk_callback *saved)
{
    saved->modes = current_modes();
    saved->locale = uselocale((locale_t)0);
}

void rk_callback_leave(const rk_callback *saved)
{
    /* The flags go too: a trap that was enabled over a raised one is about to fire. */
    const femode_t modes = current_modes();
    if (memcmp(&modes, &saved->modes, sizeof modes) != 0)
        fesetenv(FE_DFL_ENV);
    uselocale(saved->locale);
    set_mpfr_defaults();
}
