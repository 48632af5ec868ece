/* A published pair is a start that is never lost, even under limits that it only just meets. */
#include "find/design/hunt.h"
#include "find/design/inherit.h"
#include "find/design/points.h"
#include "support/harness.h"
#include "support/memory.h"
#include "tableau/schemes.h"

static rk_spec *spec_from(const char *name)
{
    RK_SCOPED char *text = read_shared_file("libraries/butcher", name, "json");
    rk_spec *spec = rk_spec_new();
    spec->from = first_scheme_in(text);
    rk_spec_set(spec, "minimize", "error", NULL);
    CU_ASSERT_EQUAL(rk_spec_inherit(spec, &(rk_measures){0}, NULL), RK_OK);
    return spec;
}

/* Its entries lie in a field of degree 6, and its family is ill-conditioned. */
static void tsitouras_is_proved_and_improved(void)
{
    rk_spec *spec = spec_from("diffeqdevtools-tsitouras5");
    rk_formulation formulation;
    CU_ASSERT_EQUAL_FATAL(rk_formulation_init(&formulation, spec, NULL), RK_OK);
    rk_design design;
    rk_design_init_plain(&design, &formulation, RK_RANK_BY_COST);
    RK_SCOPED double *entries = rk_inherited_entries(spec->from);
    RK_SCOPED double *point = RK_NEW(double, design.variable_count);
    rk_point_set_entries(point, &formulation.model, entries);
    rk_member member;
    if (CHECK(rk_prove_given(&member, &design, point, NULL), "it is not proved")) {
        CU_ASSERT(mpfi_get_d(member.cost) < 1.38516e-4);
        rk_member_clear(&member);
    }
    rk_hunt *hunt = rk_hunt_new(&formulation, RK_AIM_BEST);
    rk_hunt_add_start(hunt, point);
    rk_hunt_run(hunt, (rk_hunt_tally){.starts = 200}, NULL);
    if (CHECK(rk_hunt_prove(hunt, NULL) && rk_hunt_take(&member, hunt), "nothing is proved")) {
        CHECK(mpfi_get_d(member.cost) < 1e-4, "%g", mpfi_get_d(member.cost));
        rk_member_clear(&member);
    }
    rk_hunt_free(hunt);
    rk_design_clear(&design);
    rk_formulation_clear(&formulation);
    rk_spec_free(spec);
}

TEST_MAIN(TEST(tsitouras_is_proved_and_improved))
