/* rk_refine: a refinement as text and as JSON, and its accessors. */
#include "formats/write/write.h"
#include "interval/decimal.h"
#include "refine/refine.h"
#include "support/environment.h"

/* Exact entries are printed where they take at most this many times the room of the decimals. */
enum { EXACT_ROOM = 3, LEAST_ROOM = 4000 };

static void write_size(rk_text *text, mpfr_srcptr value)
{
    rk_decimal_write(text, value, 2, MPFR_RNDU);
}

static void write_orders(rk_text *text, int order, int embedded_order)
{
    rk_text_printf(text, "order %d", order);
    if (embedded_order > 0)
        rk_text_printf(text, " and embedded order %d", embedded_order);
}

static bool claims_more(const rk_refinement *result)
{
    return result->met_order < result->order || result->met_embedded_order < result->embedded_order;
}

static void write_failure(rk_text *text, const rk_refinement *result)
{
    if (result->stopped) {
        rk_text_add(text, "# Not refined: stopped before the end.\n");
        return;
    }
    rk_text_add(text, "# Not refined: no scheme of ");
    write_orders(text, result->order, result->embedded_order);
    rk_text_printf(text, " was found near the table, with its zeros, to %d digits.\n",
                   result->digits);
    if (claims_more(result))
        rk_text_add(text, "# The table misses its claim by more than its rounding explains; "
                          "rkverify without --refine looks for the cause.\n");
}

static void write_kept(rk_text *text, const rk_refinement *result)
{
    const char *joint = "# Kept: ";
    const struct {
        int count;
        const char *one, *many;
    } items[] = {{result->zeros, "1 zero", "zeros"},
                 {result->short_entries, "1 short entry", "short entries"},
                 {result->equal_diagonal, "the equal diagonal", ""},
                 {result->stiffly_accurate, "b as the last row of A", ""}};
    for (size_t k = 0; k < sizeof items / sizeof *items; k++) {
        if (items[k].count == 1)
            rk_text_printf(text, "%s%s", joint, items[k].one);
        else if (items[k].count > 1)
            rk_text_printf(text, "%s%d %s", joint, items[k].count, items[k].many);
        joint = items[k].count > 0 ? ", " : joint;
    }
    rk_text_add(text, *joint == ',' ? ".\n" : "");
    if (result->pinned > 0)
        rk_text_printf(text, "# Pinned: %d free coefficient%s, to fractions within the rounding.\n",
                       result->pinned, result->pinned > 1 ? "s" : "");
}

static void write_existence(rk_text *text, const rk_refinement *result, bool shows_proved)
{
    if (!result->proved) {
        rk_text_printf(text, "# Not proved: %s.\n",
                       result->stopped ? "stopped before the end"
                                       : "no route shows that an exact scheme has these digits");
        return;
    }
    const int degree = rk_field_degree(&result->proved->field);
    rk_text_printf(text, "# Proved: %s",
                   shows_proved && result->existence != RK_EXISTENCE_KRAWCZYK
                       ? "the scheme below is exact. "
                   : shows_proved ? "an exact scheme lies in the intervals below. "
                                  : "the table below is the rounding of an exact scheme. ");
    if (result->existence == RK_EXISTENCE_KRAWCZYK)
        rk_text_add(text, "Its conditions pass Krawczyk's test.\n");
    else if (result->existence == RK_EXISTENCE_COLLOCATION)
        rk_text_add(text, "It is a collocation method, with its order by Butcher's theorem.\n");
    else if (degree == 1)
        rk_text_add(text, "Every condition holds in the rationals.\n");
    else
        rk_text_printf(text, "Every condition holds in a number field of degree %d.\n", degree);
    if (result->has_intervals)
        rk_text_add(text, result->inside
                              ? "# It lies inside the table's intervals.\n"
                              : "# It is not proved to lie inside the table's intervals.\n");
}

static void write_success(rk_text *text, const rk_refinement *result, bool shows_proved)
{
    rk_text_printf(text, "# Refined to %d digits, at ", result->digits);
    write_orders(text, result->order, result->embedded_order);
    if (!shows_proved) {
        rk_text_add(text, ": |gamma phi - 1| is at most ");
        write_size(text, result->residual);
    }
    rk_text_add(text, ".\n");
    if (claims_more(result))
        rk_text_add(text, "# The table missed that claim by more than its rounding explains.\n");
    if (mpfr_zero_p(result->distance)) {
        rk_text_add(text, "# Moved: nothing.\n");
    } else {
        rk_text_add(text, "# Moved: by at most ");
        write_size(text, result->distance);
        rk_text_printf(text, ", at %s.\n", rk_entry_name(result->stages, result->furthest).text);
        write_kept(text, result);
    }
    write_existence(text, result, shows_proved);
}

static json_t *size_as_json(mpfr_srcptr value)
{
    rk_text text = {0};
    write_size(&text, value);
    return rk_json_take_string(&text);
}

static char *as_json(const rk_refinement *result, const char *scheme)
{
    json_t *object = json_pack(
        "{s:s, s:b, s:i, s:i, s:o, s:b, s:s, s:o}", "name", result->name, "refined",
        result->refined != NULL, "digits", result->digits, "order", result->order, "embedded_order",
        result->embedded_order > 0 ? json_integer(result->embedded_order) : json_null(), "proved",
        result->proved != NULL, "existence", rk_existence_name(result->existence), "inside",
        result->has_intervals ? json_boolean(result->inside) : json_null());
    if (result->refined) {
        rk_json_put(object, "distance", size_as_json(result->distance));
        rk_json_put(object, "residual", size_as_json(result->residual));
        rk_tableau_add_json(object, result->proved ? result->proved : result->refined,
                            result->digits + 2);
        rk_json_put(object, "scheme", json_string(scheme));
    }
    return rk_json_take_line(object, 0, "");
}

static void describe(rk_refinement *refinement)
{
    RK_SCOPED_TEXT report = {0}, decimals = {0}, exact = {0};
    const char *scheme = NULL;
    if (refinement->refined) {
        rk_tableau_write(&decimals, refinement->refined, refinement->digits);
        if (refinement->proved)
            rk_tableau_write(&exact, refinement->proved, refinement->digits);
        const bool shows_proved =
            refinement->proved && (refinement->existence == RK_EXISTENCE_KRAWCZYK ||
                                   exact.length <= EXACT_ROOM * (long)decimals.length + LEAST_ROOM);
        write_success(&report, refinement, shows_proved);
        rk_text_add(&report, shows_proved ? exact.data : decimals.data);
        scheme = refinement->proved ? exact.data : decimals.data;
    } else {
        write_failure(&report, refinement);
    }
    refinement->report = rk_text_take(&report);
    refinement->json = as_json(refinement, scheme);
}

rk_status rk_refine(rk_refinement **refinement, const rk_tableau *tableau, int digits,
                    const rk_monitor *monitor, rk_error *error)
{
    rk_watch watch;
    RK_GUARD_ENVIRONMENT;
    rk_watch_init(&watch, monitor, 0);
    const rk_status status = rk_refinement_new(refinement, tableau, digits, &watch, error);
    if (*refinement)
        describe(*refinement);
    return status;
}

const rk_tableau *rk_refinement_tableau(const rk_refinement *refinement)
{
    return refinement->refined;
}

rk_existence rk_refinement_existence(const rk_refinement *refinement)
{
    return refinement->existence;
}

const char *rk_existence_name(rk_existence existence)
{
    return existence == RK_EXISTENCE_EXACT         ? "exact"
           : existence == RK_EXISTENCE_COLLOCATION ? "collocation"
           : existence == RK_EXISTENCE_KRAWCZYK    ? "krawczyk"
                                                   : "unproved";
}

const rk_tableau *rk_refinement_proved(const rk_refinement *refinement)
{
    return refinement->proved;
}

bool rk_refinement_is_inside(const rk_refinement *refinement)
{
    return refinement->inside;
}

double rk_refinement_distance(const rk_refinement *refinement)
{
    RK_GUARD_ENVIRONMENT;
    return mpfr_get_d(refinement->distance, MPFR_RNDU);
}

const char *rk_refinement_report(const rk_refinement *refinement)
{
    return refinement->report;
}

const char *rk_refinement_json(const rk_refinement *refinement)
{
    return refinement->json;
}
