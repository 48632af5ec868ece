/* Real algebraic numbers: a minimal polynomial, and an interval that isolates one root. An rk_field
 * is both that number theta and the field Q(theta), whose elements are in exact/field.h. */
#ifndef RK_EXACT_ROOTS_H
#define RK_EXACT_ROOTS_H

#include "interval/real.h"

/* The largest degree and coefficients of a polynomial that the readers take. */
enum { RK_FIELD_MAX_DEGREE = 128, RK_FIELD_MAX_BITS = 1 << 14 };

typedef struct {
    fmpz_poly_t polynomial; /* theta's: irreducible, primitive, leading coefficient positive */
    fmpq_poly_t modulus;    /* the same, over Q */
    fmpq_t lo, hi;          /* theta is the only root in [lo, hi]; lo = hi in degree 1 */
} rk_field;

/* Starts as Q, with theta = 0. */
void rk_field_init(rk_field *field);
void rk_field_clear(rk_field *field);
/* Declares and initialises a field, which is cleared when its block ends. */
#define RK_FIELD(name)                                                                             \
    RK_RELEASED_BY(rk_field_clear) rk_field name;                                                  \
    rk_field_init(&(name))
void rk_field_set(rk_field *result, const rk_field *field);
void rk_field_swap(rk_field *a, rk_field *b);
/* Returns the number of distinct roots that a non-zero polynomial, which need not be irreducible,
 * has in [lo, hi]. Where that is 1, the root becomes theta; otherwise the field is unchanged. */
int rk_field_set_root(rk_field *field, const fmpz_poly_t polynomial, const fmpq_t lo,
                      const fmpq_t hi);
/* The same for a user's polynomial, with a limit on the work. */
enum { RK_ROOTS_TOO_CLOSE = -1 };
int rk_field_set_root_quickly(rk_field *field, const fmpz_poly_t polynomial, const fmpq_t lo,
                              const fmpq_t hi);

static inline int rk_field_degree(const rk_field *field)
{
    return (int)fmpz_poly_degree(field->polynomial);
}

/* Whether the two thetas are the same number. */
bool rk_field_same_generator(const rk_field *a, const rk_field *b);
/* Encloses theta, to nearly the precision of `result`. */
void rk_field_enclose_generator(mpfi_ptr result, const rk_field *field);

/* The distinct real roots of a non-zero polynomial, ascending, each with its minimal polynomial
 * and with intervals that do not meet. Returns their number. */
int rk_real_roots(rk_field **roots, const fmpz_poly_t polynomial);
void rk_real_roots_free(rk_field *roots, int count);
/* The same within that limit, or RK_ROOTS_TOO_CLOSE. */
int rk_real_roots_quickly(rk_field **roots, const fmpz_poly_t polynomial);

/* Encloses one number, ever more tightly as the precision of `result` grows. */
typedef void rk_encloser(mpfi_ptr result, const void *context);
/* Makes theta the enclosed number, which is known to be a root of the polynomial. */
void rk_field_select_root(rk_field *field, const fmpz_poly_t polynomial, bool irreducible,
                          rk_encloser *enclose, const void *context);

#endif
