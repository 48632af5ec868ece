/* An SVG figure: panels stacked from the top, each with axes, and one legend to their right.
 *
 *     rk_svg svg;
 *     rk_svg_init(&svg, "Title");
 *     rk_svg_panel(&svg, &frame);      then paths and crosses, in the panel's coordinates
 *     rk_svg_legend(&svg, ...);        at any time
 *     char *document = rk_svg_finish(&svg);
 *
 * Titles and labels may be any bytes, and stay text. Colours are the program's own, and are written
 * as given. The caller holds an rk_environment, for the decimal point. */
#ifndef RK_REPORT_SVG_H
#define RK_REPORT_SVG_H

#include "interval/interval.h"
#include "support/text.h"

typedef struct {
    rk_interval x, y;              /* the ranges shown; an empty or endless one is made usable */
    const char *x_label, *y_label; /* may be NULL */
    int width, height;             /* of the area inside the axes, in pixels */
    bool zero_lines;               /* draw x = 0 and y = 0 over the picture */
} rk_svg_frame;

typedef struct {
    const char *fill, *stroke; /* a colour, or NULL for none */
    double opacity;            /* of the fill; 0 stands for 1 */
    double stroke_width;       /* in pixels; 0 stands for 1 */
} rk_svg_style;

typedef enum { RK_SVG_HEADING, RK_SVG_AREA, RK_SVG_CROSS } rk_svg_swatch;

typedef struct {
    rk_text title, body, axes, legend; /* `axes` go over the open panel when it closes */
    rk_svg_frame frame;                /* of the open panel */
    int panels, top, bottom, widest;
    int legend_rows, legend_characters;
} rk_svg;

void rk_svg_init(rk_svg *svg, const char *title);
/* Returns the document, which the caller frees, and releases the rest. */
char *rk_svg_finish(rk_svg *svg);

/* Opens a panel below the last. What is drawn is clipped to its ranges. */
void rk_svg_panel(rk_svg *svg, const rk_svg_frame *frame);

/* One path holds any number of boxes. They do not darken where they overlap. */
void rk_svg_path_begin(rk_svg *svg, const rk_svg_style *style);
/* Rounded outward to 1/100 of a pixel. The sides may be infinite. */
void rk_svg_path_box(rk_svg *svg, rk_interval x, rk_interval y);
void rk_svg_path_end(rk_svg *svg);

void rk_svg_cross(rk_svg *svg, const char *colour, double x, double y);

/* Adds a row to the legend. A heading takes no style. */
void rk_svg_legend(rk_svg *svg, rk_svg_swatch swatch, const rk_svg_style *style, const char *label);

/* Colours that stay apart for colour-blind readers; they repeat after seven. */
const char *rk_svg_colour(int index);

/* Appends at most `limit` characters as XML text, and returns how many. What XML cannot hold
 * (control characters, broken UTF-8) becomes U+FFFD. */
int rk_svg_escape(rk_text *out, const char *string, int limit);

#endif
