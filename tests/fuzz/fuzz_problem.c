/* Problem files. */
#include "fuzz.h"

#include <rkfind/integrate.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    rk_ivp *problem;
    rk_error error = {0};
    const rk_status status = rk_ivp_read(&problem, (const char *)bytes, length, &error);
    if (status != RK_OK) {
        require_a_cause(status, &error);
        REQUIRE(!problem, "a refusal gave a problem");
        return 0;
    }
    REQUIRE(rk_ivp_dimension(problem) > 0, "a problem without states");
    for (int k = 0; k < rk_ivp_dimension(problem); k++)
        REQUIRE(rk_ivp_state_name(problem, k)[0], "state %d has no name", k);
    rk_ivp_free(problem);
    return 0;
}
