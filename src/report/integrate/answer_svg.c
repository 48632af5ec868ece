/* A picture of an answer: the paving, and the tube with the regions of the checks. */
#include "temporal/answer.h"

#include "report/integrate/tube_svg.h"
#include "support/environment.h"
#include "support/memory.h"

enum { PIXELS_PER_CELL = 2, MOST_REGIONS = 64 };

static const rk_svg_style forbidden = {.fill = "#d55e00", .opacity = 0.3};
static const rk_svg_style goal = {.fill = "#009e73", .opacity = 0.3};

static void add_projections(rk_svg *svg, const rk_paving *paving, rk_truth truth, int across,
                            int up)
{
    rk_boxes flat = {0};
    for (int b = 0; b < paving->by_truth[truth].count; b++) {
        const rk_interval *box = rk_paving_box(paving, truth, b);
        rk_boxes_add(&flat, (rk_interval[]){box[across], up < 0 ? svg->frame.y : box[up]}, 2);
    }
    rk_boxes_merge(&flat, 2);
    for (int b = 0; b < flat.count; b++)
        rk_svg_path_box(svg, flat.sides[2 * b], flat.sides[2 * b + 1]);
    free(flat.sides);
}

/* With more than two parameters a panel is a projection, in which the better box hides the
 * worse. `up` is -1 where there is only one. */
static void draw_paving_panel(rk_svg *svg, const rk_query_answer *answer, int across, int up)
{
    static const rk_truth order[] = {RK_FALSE, RK_UNKNOWN, RK_TRUE};
    static const rk_svg_style styles[] = {{.fill = "#e4e4e4", .stroke = "#e4e4e4"},
                                          {.fill = "#e69f00", .stroke = "#e69f00"},
                                          {.fill = "#0072b2", .stroke = "#0072b2"}};
    static const char *const labels[] = {"refuted", "undecided", "proved"};
    const rk_ivp *problem = answer->problem;
    const rk_paving *paving = &answer->paving;
    const int x = problem->sought[across], y = up < 0 ? x : problem->sought[up];
    const rk_svg_frame frame = {.x = problem->variables[x].range,
                                .y = up < 0 ? (rk_interval){0, 1} : problem->variables[y].range,
                                .x_label = problem->variables[x].name,
                                .y_label = up < 0 ? NULL : problem->variables[y].name,
                                .width = 520,
                                .height = up < 0                  ? 40
                                          : paving->dimension > 2 ? 240
                                                                  : 400};
    rk_svg_panel(svg, &frame);
    if (across == 0)
        rk_svg_legend(svg, RK_SVG_HEADING, NULL,
                      paving->dimension > 2 ? "parameters, projected" : "parameters");
    for (int k = 0; k < RK_COUNT(order); k++) {
        rk_svg_path_begin(svg, &styles[k]);
        if (order[k] == RK_FALSE) /* whatever no other box hides */
            rk_svg_path_box(svg, frame.x, frame.y);
        else
            add_projections(svg, paving, order[k], across, up);
        rk_svg_path_end(svg);
        if (across == 0)
            rk_svg_legend(svg, RK_SVG_AREA, &styles[k], labels[k]);
    }
    rk_svg_cross(svg, "#000000", rk_interval_mid(answer->origin[x]),
                 up < 0 ? 0.5 : rk_interval_mid(answer->origin[y]));
    if (across == 0)
        rk_svg_legend(svg, RK_SVG_CROSS, &(rk_svg_style){.stroke = "#000000"}, "the tube's values");
}

/* One clause on one panel. The states that the panel does not show may have any value. */
typedef struct {
    const rk_formulas *conditions;
    const rk_formula *clause;
    int across, up;
    rk_interval times, *box, *work;
} region;

static bool is_excluded(const region *self, rk_interval x, rk_interval y)
{
    if (self->across != RK_PLOT_TIME)
        self->box[self->across] = x;
    self->box[self->up] = y;
    const bool timed = self->across == RK_PLOT_TIME && self->clause->kind != RK_FORMULA_AT;
    return rk_condition_over_box(self->conditions, self->clause->left, timed ? x : self->times,
                                 self->box, self->work) == RK_FALSE;
}

static rk_interval cells_of(rk_interval range, int first, int end, int count)
{
    const double size = range.hi / count - range.lo / count;
    return (rk_interval){range.lo + first * size, range.lo + end * size};
}

static void add_runs(rk_svg *svg, const bool *column, int rows, rk_interval x, bool wanted)
{
    for (int first = 0, end = 0; first < rows; first = end) {
        while (end < rows && column[end] == column[first])
            end++;
        if (column[first] == wanted)
            rk_svg_path_box(svg, x, cells_of(svg->frame.y, first, end, rows));
    }
}

/* Shades what `always` forbids, or what another clause aims for; an `at` over time is a bar.
 * Returns false where the clause says nothing of this panel. */
static bool draw_region(rk_svg *svg, const region *self)
{
    const rk_svg_frame frame = svg->frame;
    const bool bar = self->across == RK_PLOT_TIME && self->clause->kind == RK_FORMULA_AT;
    const int columns = bar ? 1 : frame.width / PIXELS_PER_CELL,
              rows = frame.height / PIXELS_PER_CELL;
    bool *cells = RK_NEW(bool, columns *rows), any = false;
    for (int i = 0; i < columns * rows; i++) {
        cells[i] = is_excluded(self, cells_of(frame.x, i / rows, i / rows + 1, columns),
                               cells_of(frame.y, i % rows, i % rows + 1, rows));
        any = any || cells[i];
    }
    if (any) {
        const bool always = self->clause->kind == RK_FORMULA_ALWAYS;
        rk_svg_path_begin(svg, always ? &forbidden : &goal);
        for (int first = 0, end = 0; first < columns; first = end) {
            while (end < columns && !memcmp(cells + first * rows, cells + end * rows, (size_t)rows))
                end++;
            add_runs(svg, cells + first * rows, rows,
                     bar ? rk_interval_inflate(self->times, (frame.x.hi - frame.x.lo) / 80)
                         : cells_of(frame.x, first, end, columns),
                     always);
        }
        rk_svg_path_end(svg);
    }
    free(cells);
    return any;
}

/* Marks in `drawn`, by check, bit 0 for a forbidden region and bit 1 for a goal. */
static void draw_regions(rk_svg *svg, unsigned *drawn, const rk_query_answer *answer, int across,
                         int up)
{
    const rk_ivp *problem = answer->problem;
    const rk_formulas *conditions = &problem->conditions;
    region self = {.conditions = conditions,
                   .across = across,
                   .up = up,
                   .box = RK_CLONE(rk_interval, answer->origin, problem->count),
                   .work = RK_NEW(rk_interval, rk_formulas_work_size(conditions))};
    for (int j = 0; j < problem->count; j++)
        if (j < problem->states || rk_ivp_is_switch(problem, j))
            self.box[j] = j < problem->states ? rk_interval_entire() : (rk_interval){0, 1};
    for (int c = 0, regions = 0; c < conditions->checks.count; c++) {
        const rk_claim *check = &conditions->checks.items[c];
        for (int i = check->first; i <= check->root; i++) {
            self.clause = &conditions->formulas[i];
            if (self.clause->kind < RK_FORMULA_ALWAYS || ++regions > MOST_REGIONS)
                continue;
            self.times = self.clause->kind == RK_FORMULA_AT
                             ? self.clause->time
                             : rk_interval_hull(problem->start, problem->end);
            if (draw_region(svg, &self))
                drawn[c] |= self.clause->kind == RK_FORMULA_ALWAYS ? 1U : 2U;
        }
    }
    free(self.box);
    free(self.work);
}

static void add_check_legend(rk_svg *svg, const unsigned *drawn, const rk_query_answer *answer)
{
    static const char *const headings[] = {"forbidden by", "goal of"};
    const rk_claims *checks = &answer->problem->conditions.checks;
    for (unsigned kind = 0; kind < 2; kind++) {
        bool headed = false;
        for (int c = 0; c < checks->count; c++) {
            if (!(drawn[c] >> kind & 1))
                continue;
            if (!headed)
                rk_svg_legend(svg, RK_SVG_HEADING, NULL, headings[kind]);
            headed = true;
            rk_svg_legend(svg, RK_SVG_AREA, kind ? &goal : &forbidden, checks->items[c].text);
        }
    }
}

char *rk_answer_svg(const rk_query_answer *answer, const rk_tube_plot *tube, const char *title)
{
    RK_GUARD_ENVIRONMENT;
    const int dimension = answer->paving.dimension;
    unsigned *drawn = RK_NEW(unsigned, rk_ivp_check_count(answer->problem));
    rk_svg svg;
    rk_svg_init(&svg, title);
    if (dimension == 1)
        draw_paving_panel(&svg, answer, 0, -1);
    for (int s = 0; s + 1 < dimension; s++)
        draw_paving_panel(&svg, answer, s, s + 1);
    if (dimension)
        rk_svg_legend(&svg, RK_SVG_HEADING, NULL, "trajectories");
    for (int panel = 0; panel < tube->panels; panel++) {
        rk_tube_plot_panel(&svg, tube, panel, true);
        draw_regions(&svg, drawn, answer, tube->across, tube->up[panel]);
    }
    add_check_legend(&svg, drawn, answer);
    free(drawn);
    return rk_svg_finish(&svg);
}
