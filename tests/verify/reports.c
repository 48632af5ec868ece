#include "verify/reports.h"

#include "support/flint.h"
#include "support/harness.h"
#include "support/memory.h"
#include "tableau/schemes.h"
#include <flint/fmpq_mat.h>

json_t *report_of(const rk_tableau *tableau, const rk_verify_options *options)
{
    rk_report *report = NULL;
    const rk_status status = rk_verify(&report, tableau, options, NULL, NULL);
    json_t *object = json_loads(rk_report_json(report), 0, NULL);
    CHECK(object != NULL, "not JSON: %s", rk_report_json(report));
    json_object_set_new(object, "status", json_integer(status));
    rk_report_free(report);
    return object;
}

json_t *report_of_text(const char *text)
{
    rk_tableau *tableau = first_scheme_in(text);
    json_t *report = tableau ? report_of(tableau, NULL) : NULL;
    rk_tableau_free(tableau);
    return report;
}

int integer_at(const json_t *object, const char *key)
{
    const json_t *value = json_object_get(object, key);
    return json_is_boolean(value)   ? json_is_true(value)
           : json_is_integer(value) ? (int)json_integer_value(value)
                                    : -1;
}

const char *string_at(const json_t *object, const char *key)
{
    const char *value = json_string_value(json_object_get(object, key));
    return value ? value : "-";
}

rk_interval interval_at(const json_t *object, const char *key)
{
    const char *lo = "nan", *hi = "nan";
    json_unpack(json_object_get(object, key), "[s, s]", &lo, &hi);
    return (rk_interval){strtod(lo, NULL), strtod(hi, NULL)};
}

const json_t *finding_at(const json_t *report, int index)
{
    return json_array_get(json_object_get(report, "findings"), (size_t)index);
}

void check_encloses(const json_t *object, const char *key, double value, double width)
{
    const rk_interval found = interval_at(object, key);
    const double slack = isinf(value) ? 0 : 4e-16 * fabs(value);
    CHECK(found.lo <= value + slack && value - slack <= found.hi &&
              (found.lo == found.hi || found.hi - found.lo <= width * fabs(value)),
          "%s of %s is [%.17g, %.17g], not %.17g", key, string_at(object, "name"), found.lo,
          found.hi, value);
}

rk_tableau *rounded_copy(const rk_tableau *tableau, int digits)
{
    char *text = NULL;
    rk_tableau_export(&text, tableau, "rk", digits, NULL);
    rk_tableau *copy = first_scheme_in(text);
    rk_free(text);
    return copy;
}

rk_tableau *random_tableau(rk_random *random)
{
    const int s = 1 + rk_random_below(random, 4), shape = rk_random_below(random, 4);
    rk_tableau *tableau = rk_tableau_new(s);
    fmpq_t value, rest;
    fmpq_init(value);
    fmpq_init(rest);
    fmpq_one(rest);
    for (int k = 0; k < s * (s + 1); k++) {
        const int i = k / s, j = k % s;
        const int top = rk_random_below(random, 5) - (i != j);
        const bool zero = i < s && shape < 3 && j >= i + (shape > 0);
        fmpq_set_si(value, zero ? 0 : top, 2 + (ulong)rk_random_below(random, 4));
        rk_tableau_set_rational(tableau, k, k == s * (s + 1) - 1 ? rest : value);
        if (i == s)
            fmpq_sub(rest, rest, value);
    }
    rk_tableau_sum_rows(tableau);
    fmpq_clear(value);
    fmpq_clear(rest);
    return tableau;
}

rk_tableau *boxed_copy(const rk_tableau *tableau, double radius)
{
    const int s = tableau->stages;
    rk_tableau *box = rk_tableau_copy(tableau);
    mpfi_ptr entries = rk_mpfi_vector_new(rk_entry_count(s), 256);
    mpfr_t spread;
    mpfr_init2(spread, 64);
    mpfr_set_d(spread, radius, MPFR_RNDU);
    rk_tableau_enclose(entries, tableau);
    for (int k = 0; k < rk_index_c(s, 0); k++)
        if (!mpfi_is_zero(entries + k)) {
            mpfi_increase(entries + k, spread);
            rk_tableau_set_enclosure(box, k, entries + k, 50);
        }
    rk_tableau_sum_rows(box);
    mpfr_clear(spread);
    rk_mpfi_vector_free(entries, rk_entry_count(s));
    return box;
}

/* |det(I - z K)|^2 is the determinant of the real form of that matrix. K is A, or A - 1 b. */
static void squared_determinant(fmpq_t result, const rk_tableau *tableau, bool less_b, double real,
                                double imaginary)
{
    const int s = tableau->stages;
    fmpq_mat_t form;
    fmpq_t entry, other;
    fmpq_mat_init(form, 2 * s, 2 * s);
    fmpq_init(entry);
    fmpq_init(other);
    fmpq_mat_one(form);
    for (int i = 0; i < 2 * s; i++)
        for (int j = 0; j < 2 * s; j++) {
            fmpq_poly_get_coeff_fmpq(entry, tableau->entries[rk_index_a(s, i % s, j % s)].value, 0);
            fmpq_poly_get_coeff_fmpq(other, tableau->entries[rk_index_b(s, j % s)].value, 0);
            if (less_b)
                fmpq_sub(entry, entry, other);
            rk_fmpq_set_double(other, i / s == j / s ? real : i < s ? -imaginary : imaginary);
            fmpq_submul(fmpq_mat_entry(form, i, j), entry, other);
        }
    fmpq_mat_det(result, form);
    fmpq_mat_clear(form);
    fmpq_clear(entry);
    fmpq_clear(other);
}

int exact_growth_sign(const rk_tableau *tableau, double real, double imaginary)
{
    fmpq_t top, bottom;
    fmpq_init(top);
    fmpq_init(bottom);
    squared_determinant(top, tableau, true, real, imaginary);
    squared_determinant(bottom, tableau, false, real, imaginary);
    fmpq_sub(top, top, bottom);
    const int sign = fmpq_sgn(top);
    fmpq_clear(top);
    fmpq_clear(bottom);
    return sign;
}
