/* The parser evaluates 2*a + 1 exactly only if it already knows the constant a. So the constants
 * are defined first, each after those that it uses. A faulty line is left for its kind to report.
 */
#include "ivp/read/reader.h"

typedef struct {
    rk_ivp_reader *reader;
    json_t *pending; /* from each name that is not yet visited to the number of its line */
    rk_expr scratch; /* links no name */
} definer;

static void define(definer *self, const char *name, int depth)
{
    const int number = (int)json_integer_value(json_object_get(self->pending, name));
    if (!number || depth > RK_EXPR_MAX_HEIGHT)
        return;
    json_object_del(self->pending, name);
    rk_cursor value = rk_source_line(&self->reader->source, number);
    free(rk_reader_take_name(&value));
    rk_reader_take_equals(&value);

    rk_cursor copy = value;
    const int first = self->scratch.count;
    int root = 0;
    if (rk_expr_parse(&root, &self->scratch, &copy, RK_PARSE_ARITHMETIC, NULL) != RK_OK ||
        self->scratch.nodes[root].uncertain)
        return;
    for (int i = first; i <= root; i++)
        if (self->scratch.nodes[i].kind == RK_EXPR_NAME)
            define(self, self->scratch.nodes[i].name, depth + 1);

    rk_expr *graph = &self->reader->graph;
    if (rk_expr_parse(&root, graph, &value, RK_PARSE_ARITHMETIC, NULL) == RK_OK &&
        graph->nodes[root].constant)
        rk_expr_define(graph, name, root);
}

/* The name that a line defines, to free(); or NULL. */
static char *defined_name(const rk_ivp_reader *reader, const rk_ivp_line_kind *kind, int number)
{
    rk_cursor line = rk_source_line(&reader->source, number);
    return kind == &rk_definition_lines ? rk_reader_take_name(&line) : NULL;
}

void rk_reader_define_constants(rk_ivp_reader *reader, const rk_ivp_line_kind *const *by_line)
{
    definer self = {.reader = reader, .pending = json_object()};
    for (int i = 0; i < reader->source.count; i++) {
        RK_SCOPED char *name = defined_name(reader, by_line[i], i + 1);
        if (name && json_object_size(self.pending) < RK_IVP_MAX_STATEMENTS)
            json_object_set_new_nocheck(self.pending, name, json_integer(i + 1));
    }
    for (int i = 0; i < reader->source.count; i++) {
        RK_SCOPED char *name = defined_name(reader, by_line[i], i + 1);
        if (name)
            define(&self, name, 0);
    }
    json_decref(self.pending);
    rk_expr_clear(&self.scratch);
}
