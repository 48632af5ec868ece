/* FLINT's integers, rationals and polynomials in one variable, alike in FLINT 2.9 and 3. Whatever
 * differs between those versions belongs here. Include it before any other header of FLINT. */
#ifndef RK_SUPPORT_FLINT_H
#define RK_SUPPORT_FLINT_H

/* FLINT 3 declares its conversions only for the libraries that it sees included before it. */
#include <gmp.h>
#include <mpfr.h>

#include <flint/flint.h>
#include <flint/fmpq.h>
#include <flint/fmpq_poly.h>
#include <flint/fmpq_vec.h>
#include <flint/fmpz.h>
#include <flint/fmpz_mat.h>
#include <flint/fmpz_poly.h>
#include <flint/fmpz_vec.h>
#include <flint/ulong_extras.h>
#include <stdlib.h>

#endif
