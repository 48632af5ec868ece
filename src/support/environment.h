/* The thread's floating-point environment and locale, as the library assumes them.
 *
 * A caller may have set a directed rounding mode, flush-to-zero, traps or a decimal comma. Each
 * public function that computes or prints, and each parallel region, brackets its work with
 * these. They nest. */
#ifndef RK_SUPPORT_ENVIRONMENT_H
#define RK_SUPPORT_ENVIRONMENT_H

#include <fenv.h>
#include <locale.h>

typedef struct {
    fenv_t floating_point;
    locale_t callers_locale, own_locale;
} rk_environment;

void rk_environment_enter(rk_environment *saved);
void rk_environment_leave(const rk_environment *saved);

#endif
