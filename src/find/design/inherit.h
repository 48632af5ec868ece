/* --from: what a search takes over from the scheme that it is to improve on. */
#ifndef RK_FIND_DESIGN_INHERIT_H
#define RK_FIND_DESIGN_INHERIT_H

#include "analysis/measures.h"
#include "spec/spec.h"

/* Fills in what the spec leaves open from its scheme `from`, and gives that scheme's measures at
 * the spec's orders. */
rk_status rk_spec_inherit(rk_spec *spec, rk_measures *measures, rk_error *error);

/* The scheme's rk_entry_count entries, with the row sums as nodes, and b where it has no second
 * row. The caller frees them. */
double *rk_inherited_entries(const rk_tableau *scheme);

#endif
