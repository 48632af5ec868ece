/* Models and starting points for the tests of proofs. */
#ifndef RK_TESTS_EXISTENCE_STARTS_H
#define RK_TESTS_EXISTENCE_STARTS_H

#include "existence/prove.h"
#include "spec/wishes.h"
#include "support/random.h"
#include "tableau/tableau.h"

/* The index-th solution that a seeded local search reaches. The caller frees it. */
double *start_by_search(const rk_model *model, int index);
/* The entries of a bundled scheme. The model's other variables are 0. */
double *start_from_catalogue(const rk_model *model, const char *name);
double *start_from_tableau(const rk_model *model, const rk_tableau *tableau);
void add_noise(double *start, const rk_model *model, double size, rk_random *random);

/* With 20 digits and the usual effort. */
bool prove_at(rk_proof *proof, const rk_model *model, const double *start, double pin_distance);
/* The largest difference between a start and the proof's values. */
double distance_to_start(const rk_proof *proof, const double *start);

/* A model of no tableau: `count` unbounded variables, whose nodes are left in x. */
void bare_model_init(rk_model *model, rk_node *x, int count);
/* x - numerator / denominator */
rk_node minus_fraction(rk_model *model, rk_node x, slong numerator, ulong denominator);
/* sign 10^exponent */
rk_node power_of_ten(rk_model *model, int sign, long exponent);

/* Ends the program where the text is refused. */
rk_tableau *tableau_from_text(const char *text);
/* The tableau as a file of decimals would give it. */
rk_tableau *tableau_rounded(const rk_tableau *tableau, int digits);

#endif
