/* Checks of a proved member that do not rest on the model that it was found with. */
#ifndef RK_TESTS_FIND_MEMBERS_H
#define RK_TESTS_FIND_MEMBERS_H

#include "find/design/family.h"

/* The middle of an entry's enclosure. */
double member_entry(const rk_member *member, int index);
/* Checks the box, the structure, the order of each row, and A- and L-stability at many points. */
void check_member(const rk_member *member, const rk_spec *spec, const char *label);

#endif
