#include "support/environment.h"

#include <stdlib.h>

void rk_environment_enter(rk_environment *saved)
{
    fegetenv(&saved->floating_point);
    fesetenv(FE_DFL_ENV);
    saved->own_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!saved->own_locale)
        abort();
    saved->callers_locale = uselocale(saved->own_locale);
}

void rk_environment_leave(const rk_environment *saved)
{
    uselocale(saved->callers_locale);
    freelocale(saved->own_locale);
    fesetenv(&saved->floating_point);
}
