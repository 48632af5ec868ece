#include "report/integrate/tube_svg.h"

#include "expr/source.h"
#include "ivp/read/reader.h"
#include "support/environment.h"
#include "support/error.h"
#include "support/memory.h"

enum { MAX_BOXES = 8192 };
static const double most_stretch = 6;

static rk_status take_axis(int *axis, const rk_ivp *problem, rk_cursor *cursor, rk_error *error)
{
    char *name = rk_reader_take_name(cursor);
    if (!name)
        return RK_FAIL(error, "the axes are two names, such as x,y");
    *axis = rk_ivp_find_variable(problem, name);
    rk_status status = RK_OK;
    if (strcmp(name, problem->time_name) == 0)
        *axis = RK_PLOT_TIME;
    else if (*axis < 0 || *axis >= problem->states)
        status = RK_FAIL(error, "cannot plot '%s': it is not a state of the problem", name);
    free(name);
    return status;
}

static rk_status read_axes(rk_tube_plot *plot, const char *axes, rk_error *error)
{
    rk_source source;
    if (rk_source_decode(&source, axes, strlen(axes), error) != RK_OK)
        return RK_BAD_INPUT;
    rk_cursor cursor = {source.count == 1 ? source.lines[0] : "", 0, 1};
    rk_status status = take_axis(&plot->across, plot->problem, &cursor, error);
    if (!rk_cursor_accept(&cursor, ","))
        rk_cursor_accept(&cursor, ":");
    if (status == RK_OK)
        status = take_axis(&plot->up[0], plot->problem, &cursor, error);
    if (status == RK_OK && (plot->up[0] == RK_PLOT_TIME || !rk_cursor_at_end(&cursor)))
        status = RK_FAIL(error, "the axes are two names, of which the second is a state");
    rk_source_clear(&source);
    plot->panels = 1;
    return status;
}

rk_status rk_tube_plot_new(rk_tube_plot **plot, const rk_ivp *problem, const char *axes,
                           rk_error *error)
{
    rk_tube_plot made = {.problem = problem, .across = RK_PLOT_TIME, .merged = 1, .in_last = 1};
    for (; made.panels < problem->states && made.panels < RK_PLOT_MAX_PANELS; made.panels++)
        made.up[made.panels] = made.panels;
    RK_GUARD_ENVIRONMENT;
    const rk_status status = axes ? read_axes(&made, axes, error) : RK_OK;
    *plot = status == RK_OK ? RK_CLONE(rk_tube_plot, &made, 1) : NULL;
    return status;
}

void rk_tube_plot_free(rk_tube_plot *plot)
{
    if (plot)
        free(plot->boxes);
    free(plot);
}

static rk_interval *box_at(const rk_tube_plot *plot, int index)
{
    return plot->boxes + index * (plot->panels + 1);
}

static void halve(rk_tube_plot *plot)
{
    plot->count /= 2;
    plot->in_last = plot->merged *= 2;
    for (int k = 0; k < plot->count; k++)
        for (int i = 0; i <= plot->panels; i++)
            box_at(plot, k)[i] =
                rk_interval_hull(box_at(plot, 2 * k)[i], box_at(plot, 2 * k + 1)[i]);
}

static void add_slice(rk_tube_plot *plot, rk_interval times, const rk_interval *states)
{
    const bool fresh = plot->in_last == plot->merged;
    if (fresh && plot->count == MAX_BOXES)
        halve(plot);
    plot->count += fresh;
    plot->in_last = fresh ? 1 : plot->in_last + 1;
    RK_RESERVE(plot->boxes, plot->capacity, plot->count * (plot->panels + 1));
    rk_interval *box = box_at(plot, plot->count - 1);
    for (int i = 0; i <= plot->panels; i++) {
        const int axis = i ? plot->up[i - 1] : plot->across;
        const rk_interval side = axis == RK_PLOT_TIME ? times : states[axis];
        box[i] = fresh ? side : rk_interval_hull(box[i], side);
    }
}

void rk_tube_plot_add(rk_tube_plot *plot, const rk_segment *segment)
{
    RK_GUARD_ENVIRONMENT;
    for (int k = 0; k < segment->slices; k++)
        add_slice(plot, (rk_interval){segment->cuts[k], segment->cuts[k + 1]},
                  segment->over + k * plot->problem->states);
}

static rk_interval extent(const rk_tube_plot *plot, int side, double margin)
{
    rk_interval hull = {HUGE_VAL, -HUGE_VAL};
    for (int k = 0; k < plot->count; k++)
        if (rk_interval_is_bounded(box_at(plot, k)[side]))
            hull = rk_interval_hull(hull, box_at(plot, k)[side]);
    if (rk_interval_is_empty(hull))
        return hull;
    return rk_interval_inflate(hull, margin * hull.hi - margin * hull.lo);
}

static void equalise(rk_interval *x, rk_interval *y)
{
    const double across = x->hi - x->lo, up = y->hi - y->lo;
    if (across > 0 && up > 0 && across < most_stretch * up && up < most_stretch * across) {
        rk_interval *narrower = across < up ? x : y;
        *narrower = rk_interval_inflate(*narrower, fabs(across - up) / 2);
    }
}

/* Over time, the boxes that share a pixel are drawn as one. */
static void add_boxes(rk_svg *svg, const rk_tube_plot *plot, int panel)
{
    const double pixel = (svg->frame.x.hi - svg->frame.x.lo) / svg->frame.width;
    for (int k = 0; k < plot->count;) {
        rk_interval x = box_at(plot, k)[0], y = box_at(plot, k)[panel + 1];
        while (++k < plot->count && plot->across == RK_PLOT_TIME &&
               box_at(plot, k)[0].hi - x.lo < pixel) {
            x = rk_interval_hull(x, box_at(plot, k)[0]);
            y = rk_interval_hull(y, box_at(plot, k)[panel + 1]);
        }
        rk_svg_path_box(svg, x, y);
    }
}

void rk_tube_plot_panel(rk_svg *svg, const rk_tube_plot *plot, int panel, bool roomy)
{
    const double margin = roomy ? 0.15 : 0.04;
    const rk_ivp *problem = plot->problem;
    const bool over_time = plot->across == RK_PLOT_TIME;
    rk_svg_frame frame = {.x = extent(plot, 0, over_time ? 0 : margin),
                          .y = extent(plot, panel + 1, margin),
                          .x_label = over_time ? problem->time_name
                                               : problem->variables[plot->across].name,
                          .y_label = problem->variables[plot->up[panel]].name,
                          .width = over_time ? 720 : 520,
                          .height = !over_time          ? 520
                                    : plot->panels == 1 ? 360
                                                        : 200};
    if (roomy && !over_time)
        equalise(&frame.x, &frame.y);
    rk_svg_panel(svg, &frame);
    const rk_svg_style style = {.fill = rk_svg_colour(panel),
                                .stroke = rk_svg_colour(panel),
                                .opacity = 0.6,
                                .stroke_width = 0.6};
    rk_svg_path_begin(svg, &style);
    add_boxes(svg, plot, panel);
    rk_svg_path_end(svg);
    rk_svg_legend(svg, RK_SVG_AREA, &style, over_time ? frame.y_label : "tube");
}

char *rk_tube_plot_svg(const rk_tube_plot *plot, const char *title)
{
    RK_GUARD_ENVIRONMENT;
    rk_svg svg;
    rk_svg_init(&svg, title ? title : "");
    for (int panel = 0; panel < plot->panels; panel++)
        rk_tube_plot_panel(&svg, plot, panel, false);
    if (plot->panels == RK_PLOT_MAX_PANELS && plot->problem->states > plot->panels)
        rk_svg_legend(&svg, RK_SVG_HEADING, NULL, "further states not shown");
    return rk_svg_finish(&svg);
}
