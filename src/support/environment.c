#include "support/environment.h"

#include "support/flint.h"
#include <float.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>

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
    mpfr_set_emin(MPFR_EMIN_DEFAULT);
    mpfr_set_emax(MPFR_EMAX_DEFAULT);
    mpfr_set_default_prec(DBL_MANT_DIG);
    mpfr_set_default_rounding_mode(MPFR_RNDN);

    pthread_once(&key_once, create_exit_key);
    if (has_exit_key)
        pthread_setspecific(exit_key, &exit_key);
}

void rk_environment_leave(const rk_environment *saved)
{
    mpfr_set_emin(saved->least_exponent);
    mpfr_set_emax(saved->greatest_exponent);
    mpfr_set_default_prec(saved->default_precision);
    mpfr_set_default_rounding_mode(saved->default_rounding);
    mpfr_flags_restore(saved->flags, MPFR_FLAGS_ALL);
    uselocale(saved->callers_locale);
    freelocale(saved->own_locale);
    fesetenv(&saved->floating_point);
}
