#include "ode/stepper.h"

#include <stdlib.h>

const char *rk_limit_name(rk_limit limit)
{
    static const char *const names[RK_LIMIT_COUNT] = {
        [RK_LIMIT_DRIVER] = "pace",         [RK_LIMIT_TOLERANCE] = "tolerance",
        [RK_LIMIT_ENCLOSURE] = "enclosure", [RK_LIMIT_SENSITIVITY] = "sensitivity",
        [RK_LIMIT_STAGES] = "stages",       [RK_LIMIT_NONLINEARITY] = "nonlinearity",
        [RK_LIMIT_FAULT] = "domain"};
    return names[limit];
}

void rk_account_clear(rk_account *account)
{
    rk_text_clear(&account->scheme);
    rk_text_clear(&account->filter);
    rk_text_clear(&account->remark);
}
