/* Stability regions as pavings: cells are halved until they are decided, or about a pixel wide. */
#include "report/svg.h"
#include "support/environment.h"
#include "support/error.h"
#include "support/memory.h"
#include "verify/options.h"
#include "verify/region.h"

enum { PIXELS = 640, FEWEST_PIXELS = 240, DEPTH = 10, MIXED = -1 };

typedef struct {
    rk_interval x, y;
    rk_cell_kind kind;
} cell;

typedef struct {
    const rk_region *region;
    const rk_svg_frame *frame;
    rk_watch *watch;
    cell *cells;
    int count, capacity;
} paving;

/* Adds cells that cover the given one. Returns their kind, or MIXED. */
static int pave(paving *p, rk_interval x, rk_interval y, int depth)
{
    if (x.lo >= p->frame->x.hi || y.lo >= p->frame->y.hi)
        return MIXED;
    const rk_cell_kind kind = rk_region_classify(p->region, x, y);
    int found = (int)kind;
    if (kind == RK_CELL_UNDECIDED && depth > 0 && p->region->available &&
        !(depth > 3 && rk_watch_expired(p->watch))) {
        const double xs[] = {x.lo, rk_interval_mid(x), x.hi},
                     ys[] = {y.lo, rk_interval_mid(y), y.hi};
        for (int k = 0; k < 4; k++) {
            const int part = pave(p, (rk_interval){xs[k % 2], xs[k % 2 + 1]},
                                  (rk_interval){ys[k / 2], ys[k / 2 + 1]}, depth - 1);
            found = k == 0 || part == found ? part : MIXED;
        }
        if (found == MIXED)
            return MIXED;
        p->count -= 4;
    }
    RK_RESERVE(p->cells, p->capacity, p->count + 1);
    p->cells[p->count++] = (cell){x, y, (rk_cell_kind)found};
    return found;
}

static void draw_cells(rk_svg *svg, const paving *p, rk_cell_kind kind, const rk_svg_style *style,
                       const char *label)
{
    rk_svg_path_begin(svg, style);
    for (int k = 0; k < p->count; k++)
        if (p->cells[k].kind == kind)
            rk_svg_path_box(svg, p->cells[k].x, p->cells[k].y);
    rk_svg_path_end(svg);
    rk_svg_legend(svg, RK_SVG_AREA, style, label);
}

/* One region of the picture. */
typedef struct {
    rk_region region;
    rk_text name;
    bool uncertain;
} layer;

static void draw_layer(rk_svg *svg, const layer *l, const char *colour, bool alone, rk_watch *watch)
{
    const rk_svg_frame *frame = &svg->frame;
    const double side = rk_max(frame->x.hi - frame->x.lo, frame->y.hi - frame->y.lo) * 1.0001;
    paving p = {.region = &l->region, .frame = frame, .watch = watch};
    pave(&p, (rk_interval){frame->x.lo, frame->x.lo + side},
         (rk_interval){frame->y.lo, frame->y.lo + side}, DEPTH);
    rk_svg_legend(svg, RK_SVG_HEADING, NULL, l->name.data);
    /* The outlines of several pavings would hide each other. */
    draw_cells(svg, &p, RK_CELL_INSIDE,
               &(rk_svg_style){.fill = colour,
                               .opacity = alone          ? 0.3
                                          : l->uncertain ? 0.06
                                                         : 0.16,
                               .stroke = alone ? colour : NULL,
                               .stroke_width = 0.15},
               "inside: |R| < 1, proved");
    if (alone)
        draw_cells(svg, &p, RK_CELL_OUTSIDE, &(rk_svg_style){.stroke = "#999", .stroke_width = 0.2},
                   "outside: |R| > 1, proved");
    draw_cells(svg, &p, RK_CELL_UNDECIDED,
               &(rk_svg_style){.fill = colour, .opacity = l->uncertain ? 0.35 : 1}, "undecided");
    for (int k = 0; k < l->region.pole_count; k++)
        rk_svg_cross(svg, colour, creal(l->region.poles[k]), cimag(l->region.poles[k]));
    if (l->region.pole_count > 0)
        rk_svg_legend(svg, RK_SVG_CROSS, &(rk_svg_style){.stroke = colour}, "pole");
    free(p.cells);
}

static rk_interval stretch(rk_interval range, double length)
{
    const double extra = (length - (range.hi - range.lo)) / 2;
    return (rk_interval){range.lo - extra, range.hi + extra};
}

/* Both axes get one scale. */
static rk_svg_frame choose_frame(const layer *layers, int count, const rk_verify_options *options)
{
    rk_interval x = options->real, y = options->imaginary;
    if (!options->has_window) {
        for (int k = 0; k < count; k++) {
            x = rk_interval_hull(x, layers[k].region.real);
            y = rk_interval_hull(y, layers[k].region.imaginary);
        }
        const double margin = 0.1 * rk_max(x.hi - x.lo, y.hi - y.lo);
        x = rk_interval_inflate(x, margin);
        y = rk_interval_inflate(y, margin);
    }
    const double pixel = rk_max(x.hi - x.lo, y.hi - y.lo) / (double)PIXELS;
    const double width = rk_max(ceil((x.hi - x.lo) / pixel - 1e-6), FEWEST_PIXELS);
    const double height = rk_max(ceil((y.hi - y.lo) / pixel - 1e-6), FEWEST_PIXELS);
    return (rk_svg_frame){.x = stretch(x, width * pixel),
                          .y = stretch(y, height * pixel),
                          .x_label = "Re z",
                          .y_label = "Im z",
                          .width = (int)width,
                          .height = (int)height,
                          .zero_lines = true};
}

static void layer_init(layer *l, const rk_tableau *tableau, int number, double uncertainty,
                       rk_watch *watch)
{
    rk_watch_report(watch, "stability region %d", number);
    rk_region_init(&l->region, tableau, uncertainty, watch);
    l->uncertain = uncertainty > 0;
    if (l->uncertain) {
        l->region.pole_count = 0;
        rk_text_printf(&l->name, "The same, entries \xC2\xB1%g", uncertainty);
    } else if (tableau->name[0])
        rk_text_add(&l->name, tableau->name);
    else
        rk_text_printf(&l->name, "Scheme %d", number);
}

static char *draw(const rk_tableau *const *tableaux, int schemes, const rk_verify_options *options,
                  rk_watch *watch)
{
    const int each = options->uncertainty > 0 ? 2 : 1, count = each * schemes;
    layer *layers = RK_NEW(layer, count);
    for (int k = 0; k < count; k++)
        layer_init(layers + k, tableaux[k / each], k / each + 1, k % each * options->uncertainty,
                   watch);
    const rk_svg_frame frame = choose_frame(layers, count, options);
    rk_svg svg;
    rk_svg_init(&svg, schemes > 1 ? "Stability regions" : "Stability region");
    rk_svg_panel(&svg, &frame);
    for (int k = 0; k < count; k++) {
        draw_layer(&svg, layers + k, rk_svg_colour(k), count == 1, watch);
        rk_text_clear(&layers[k].name);
    }
    if (count > 1) {
        rk_svg_legend(&svg, RK_SVG_HEADING, NULL, "Elsewhere");
        rk_svg_legend(&svg, RK_SVG_AREA, &(rk_svg_style){.stroke = "#999"},
                      "outside: |R| > 1, proved");
    }
    free(layers);
    return rk_svg_finish(&svg);
}

rk_status rk_stability_plot(char **svg, const rk_tableau *const *tableaux, int count,
                            const rk_verify_options *options, const rk_monitor *monitor,
                            rk_error *error)
{
    const rk_verify_options chosen = options ? *options : (rk_verify_options){0};
    *svg = NULL;
    if (count < 1 || count > RK_PLOT_MAX_SCHEMES)
        return RK_FAIL(error, "a plot holds from 1 to %d schemes, not %d", RK_PLOT_MAX_SCHEMES,
                       count);
    rk_watch watch;
    RK_GUARD_ENVIRONMENT;
    rk_watch_init(&watch, monitor, chosen.time_limit);
    *svg = draw(tableaux, count, &chosen, &watch);
    return rk_watch_reason(&watch) == RK_RUNNING ? RK_OK : RK_UNDECIDED;
}
