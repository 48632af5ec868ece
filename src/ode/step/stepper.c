#include "ode/step/stepper.h"

const char *rk_limit_name(rk_limit limit)
{
    static const char *const names[RK_LIMIT_COUNT] = {
        [RK_LIMIT_DRIVER] = "pace",         [RK_LIMIT_TOLERANCE] = "tolerance",
        [RK_LIMIT_ENCLOSURE] = "enclosure", [RK_LIMIT_SENSITIVITY] = "sensitivity",
        [RK_LIMIT_STAGES] = "stages",       [RK_LIMIT_NONLINEARITY] = "nonlinearity",
        [RK_LIMIT_FAULT] = "domain"};
    return names[limit];
}

rk_advice rk_advice_refuse(double length, rk_limit limit, rk_fault fault)
{
    return (rk_advice){.length = length, .limit = fault ? RK_LIMIT_FAULT : limit, .fault = fault};
}

void rk_advice_shorten(rk_advice *advice, double length, rk_limit limit)
{
    if (length < advice->length) {
        advice->length = length;
        advice->limit = limit;
    }
}

void rk_advice_control(rk_advice *advice, double length, double ratio, int power, rk_limit limit)
{
    advice->accepted = advice->accepted && ratio <= 1;
    const double factor = 0.9 * pow(ratio + 1e-300, -1.0 / power);
    rk_advice_shorten(advice, length * rk_max(factor, 0.1), limit);
}

void rk_account_clear(rk_account *account)
{
    rk_text_clear(&account->scheme);
    rk_text_clear(&account->filter);
    rk_text_clear(&account->remark);
}
