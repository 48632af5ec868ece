/* Measures, as text and JSON. */
#ifndef RK_REPORT_MEASURES_H
#define RK_REPORT_MEASURES_H

#include "analysis/measures.h"
#include "formats/write/json_values.h"

/* An interval, whose ends may be infinite; and an object of those, by name. */
json_t *rk_json_from_measure(rk_interval value);
json_t *rk_json_from_measures(const rk_measures *measures);

typedef struct {
    const char *name;
    int stages, orders[2]; /* the second is below 1 without an embedded row */
    rk_measures measures;
} rk_measured_scheme;

/* A line for each scheme, and a column for each of the main measures that some scheme has. Each
 * line starts with the prefix. */
void rk_measures_write_table(rk_text *text, const char *prefix, const rk_measured_scheme *schemes,
                             int count);
/* A line for each measure, after the prefix, with a column for each set of values. With several,
 * the first line has their headings. */
void rk_measures_write_list(rk_text *text, const char *prefix, const rk_measures *columns,
                            const char *const *headings, int count);

#endif
