#include "report/measures.h"

#include "report/summary.h"
#include "support/memory.h"

enum { JSON_DIGITS = 17, LIST_DIGITS = 7, TABLE_DIGITS = 4 };

json_t *rk_json_from_measure(rk_interval value)
{
    return value.lo == HUGE_VAL ? json_pack("[s, s]", "inf", "inf")
                                : rk_json_from_interval(value, JSON_DIGITS);
}

json_t *rk_json_from_measures(const rk_measures *measures)
{
    json_t *object = json_object();
    for (rk_measure measure = RK_MEASURE_ERROR; measure < RK_MEASURE_COUNT; measure++)
        if (rk_measures_have(measures, measure))
            rk_json_put(object, rk_measure_about(measure)->name,
                        rk_json_from_measure(measures->values[measure]));
    return object;
}

/* Cells, row after row. */
typedef struct {
    rk_text *cells;
    int count, capacity;
} grid;

static rk_text *next_cell(grid *table)
{
    RK_RESERVE(table->cells, table->capacity, table->count + 1);
    rk_text_add(&table->cells[table->count], "");
    return &table->cells[table->count++];
}

static void add_value(grid *table, const rk_measures *measures, rk_measure measure, int digits)
{
    if (rk_measures_have(measures, measure))
        rk_enclosure_write(next_cell(table), measures->values[measure], digits);
    else
        rk_text_add(next_cell(table), "-");
}

/* The last cell of a row is not padded, so it may be a user's text. Releases the grid. */
static void write_grid(rk_text *text, const char *prefix, grid *table, int columns)
{
    RK_SCOPED int *widths = RK_NEW(int, columns);
    for (int k = 0; k < table->count; k++)
        widths[k % columns] = FLINT_MAX(widths[k % columns], table->cells[k].length);
    for (int k = 0; k < table->count; k++) {
        const bool last = k % columns == columns - 1;
        rk_text_printf(text, "%s%-*s%s", k % columns ? "" : prefix, last ? 0 : widths[k % columns],
                       table->cells[k].data, last ? "\n" : "  ");
        rk_text_clear(&table->cells[k]);
    }
    free(table->cells);
}

void rk_measures_write_table(rk_text *text, const char *prefix, const rk_measured_scheme *schemes,
                             int count)
{
    static const rk_measure MAIN[] = {RK_MEASURE_ERROR,
                                      RK_MEASURE_ESTIMATOR_B,
                                      RK_MEASURE_ESTIMATOR_C,
                                      RK_MEASURE_MAX_COEFFICIENT,
                                      RK_MEASURE_REAL_INTERVAL,
                                      RK_MEASURE_R_INFINITY,
                                      RK_MEASURE_EMBEDDED_R_INFINITY};
    rk_measures any = {0};
    for (int k = 0; k < count; k++)
        any.found |= schemes[k].measures.found;
    grid table = {0};
    rk_text_add(next_cell(&table), "stages");
    rk_text_add(next_cell(&table), "order");
    for (int m = 0; m < RK_COUNT(MAIN); m++)
        if (rk_measures_have(&any, MAIN[m]))
            rk_text_add(next_cell(&table), rk_measure_about(MAIN[m])->name);
    rk_text_add(next_cell(&table), "scheme");
    const int columns = table.count;
    for (int k = 0; k < count; k++) {
        rk_text_printf(next_cell(&table), "%d", schemes[k].stages);
        rk_text_printf(next_cell(&table), schemes[k].orders[1] > 0 ? "%d(%d)" : "%d",
                       schemes[k].orders[0], schemes[k].orders[1]);
        for (int m = 0; m < RK_COUNT(MAIN); m++)
            if (rk_measures_have(&any, MAIN[m]))
                add_value(&table, &schemes[k].measures, MAIN[m], TABLE_DIGITS);
        rk_text_add(next_cell(&table), schemes[k].name[0] ? schemes[k].name : "Unnamed scheme");
    }
    write_grid(text, prefix, &table, columns);
}

void rk_measures_write_list(rk_text *text, const char *prefix, const rk_measures *columns,
                            const char *const *headings, int count)
{
    grid table = {0};
    for (int k = -1; k < count && count > 1; k++)
        rk_text_add(next_cell(&table), k < 0 ? "" : headings[k]);
    for (rk_measure measure = RK_MEASURE_ERROR; measure < RK_MEASURE_COUNT; measure++) {
        if (!rk_measures_have(&columns[count - 1], measure))
            continue;
        rk_text_add(next_cell(&table), rk_measure_about(measure)->name);
        for (int k = 0; k < count; k++)
            add_value(&table, &columns[k], measure, LIST_DIGITS);
    }
    write_grid(text, prefix, &table, count + 1);
}
