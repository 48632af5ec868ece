/* What the proofs assume of the libraries beneath, as they were built for this machine. */
#include "support/harness.h"

#include "support/flint.h"
#include <mpfi.h>

static void threads_have_their_own_state(void)
{
    CU_ASSERT(mpfr_buildopt_tls_p());
    CU_ASSERT(FLINT_USES_TLS);
}

static void mpfi_marks_what_is_undefined(void)
{
    mpfi_t around_zero, up_from_zero, result;
    mpfi_init2(around_zero, 64);
    mpfi_init2(up_from_zero, 64);
    mpfi_init2(result, 64);
    mpfi_interv_si(around_zero, -1, 1);
    mpfi_interv_si(up_from_zero, 0, 1);
    CU_ASSERT_FALSE(mpfi_is_strictly_pos(up_from_zero));
    mpfi_div(result, up_from_zero, around_zero);
    CU_ASSERT(mpfi_has_zero(result) && !mpfi_bounded_p(result));
    /* mpfi_has_zero is false of a NaN, so "not zero" needs mpfi_bounded_p beside it. */
    mpfi_sqrt(result, around_zero);
    CU_ASSERT(!mpfi_bounded_p(result) && !mpfi_is_zero(result) && !mpfi_is_strictly_pos(result));
    CU_ASSERT(mpfi_is_strictly_inside(result, around_zero) <= 0);
    CU_ASSERT(mpfi_is_strictly_inside(up_from_zero, around_zero) <= 0);
    mpfi_clear(around_zero);
    mpfi_clear(up_from_zero);
    mpfi_clear(result);
}

TEST_MAIN(TEST(threads_have_their_own_state), TEST(mpfi_marks_what_is_undefined))
