/* Helpers for the tests of tableaux. */
#ifndef RK_TESTS_TABLEAU_SCHEMES_H
#define RK_TESTS_TABLEAU_SCHEMES_H

#include "formats/write/write.h"
#include "tableau/tableau.h"

/* The first scheme of the text. Fails the test, and returns NULL, where it is refused. */
rk_tableau *first_scheme_in(const char *text);
rk_tableau *scheme_from_catalogue(const char *name);
/* Checks that each format that can be read back gives the same entries, kinds, name and claims. */
void check_round_trips(const rk_tableau *tableau);

#endif
