#include "report/svg.h"

#include "support/memory.h"
#include <stdio.h>

enum { LEFT = 84, TOP = 44, BELOW_PANEL = 58, LEGEND_GAP = 24, ROW = 20, SWATCH = 26 };
enum { LONGEST_LABEL = 60, LONGEST_TITLE = 100, CHARACTER = 8 };

const char *rk_svg_colour(int index)
{
    static const char *const COLOURS[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                          "#e69f00", "#56b4e9", "#555555"};
    return COLOURS[index % RK_COUNT(COLOURS)];
}

/* The bytes in the character at `at`, or 0 where XML 1.0 does not allow it. */
static int character_length(const unsigned char *at)
{
    static const unsigned LEAST[] = {0, 0x20, 0x80, 0x800, 0x10000};
    if (at[0] >= 0xF8 || (at[0] & 0xC0) == 0x80)
        return 0;
    const int length = at[0] < 0x80 ? 1 : at[0] < 0xE0 ? 2 : at[0] < 0xF0 ? 3 : 4;
    unsigned code = length == 1 ? at[0] : at[0] & (0x7FU >> length);
    for (int k = 1; k < length; k++) {
        if ((at[k] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (at[k] & 0x3FU);
    }
    const bool excluded = (code >= 0xD800 && code < 0xE000) || code == 0xFFFE || code == 0xFFFF;
    return code < LEAST[length] || code > 0x10FFFF || excluded ? 0 : length;
}

int rk_svg_escape(rk_text *out, const char *string, int limit)
{
    int count = 0;
    for (; *string && count < limit; count++) {
        const int length = character_length((const unsigned char *)string);
        if (length == 0)
            rk_text_add(out, "\xEF\xBF\xBD");
        else if (count == limit - 1 && string[length])
            rk_text_add(out, "\xE2\x80\xA6");
        else if (strchr("<>&\"'", *string))
            rk_text_printf(out, "&#%d;", *string);
        else
            rk_text_add_bytes(out, string, (size_t)length);
        string += length ? length : 1;
    }
    return count;
}

static void add_text(rk_text *out, const rk_text *text)
{
    if (text->length)
        rk_text_add(out, text->data);
}

static rk_interval usable_range(rk_interval range)
{
    if (!(range.lo <= range.hi))
        return (rk_interval){-1, 1};
    range.lo = rk_min(rk_max(range.lo, -1e300), 1e300);
    range.hi = rk_min(rk_max(range.hi, -1e300), 1e300);
    const double size = rk_interval_magnitude(range);
    if (size < 1e-290)
        return (rk_interval){-1, 1};
    return range.hi - range.lo < 1e-12 * size ? rk_interval_inflate(range, 1e-6 * size) : range;
}

/* Far points are pulled in to where renderers still cope, well outside the panel. */
static double fraction_along(rk_interval range, double value)
{
    return rk_min(rk_max((value - range.lo) / (range.hi - range.lo), -100), 100);
}

static double pixel_x(const rk_svg *svg, double x)
{
    return (double)LEFT + svg->frame.width * fraction_along(svg->frame.x, x);
}

static double pixel_y(const rk_svg *svg, double y)
{
    return svg->top + svg->frame.height * (1 - fraction_along(svg->frame.y, y));
}

/* 1, 2 or 5 times a power of ten, giving at most `most` steps. */
static double tick_step(rk_interval range, double most)
{
    const double least = (range.hi - range.lo) / rk_max(most, 2.5);
    const double power = pow(10, floor(log10(least)));
    const double ratio = least / power;
    return power * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
}

static void draw_tick(rk_svg *svg, bool horizontal, double value, const char *label)
{
    const int base = svg->top + svg->frame.height;
    if (horizontal) {
        const double x = pixel_x(svg, value);
        rk_text_printf(&svg->axes, "<path d=\"M%.2f %dv5\" stroke=\"#333\"/>", x, base);
        rk_text_printf(&svg->axes, "<text x=\"%.2f\" y=\"%d\" text-anchor=\"middle\">%s</text>\n",
                       x, base + 19, label);
    } else {
        const double y = pixel_y(svg, value);
        rk_text_printf(&svg->axes, "<path d=\"M%d %.2fh-5\" stroke=\"#333\"/>", LEFT, y);
        rk_text_printf(&svg->axes, "<text x=\"%d\" y=\"%.2f\" text-anchor=\"end\"%s>%s</text>\n",
                       LEFT - 8, y + 4, strlen(label) > 7 ? " font-size=\"8\"" : "", label);
    }
}

static void draw_ticks(rk_svg *svg, bool horizontal)
{
    const rk_interval range = horizontal ? svg->frame.x : svg->frame.y;
    const double step =
        tick_step(range, horizontal ? svg->frame.width / 60.0 : svg->frame.height / 40.0);
    const int digits = (int)ceil(log10(rk_interval_magnitude(range) / step)) + 1;
    const double first = ceil(range.lo / step - 1e-6);
    for (int k = 0; (first + k) * step <= range.hi + 1e-6 * step; k++) {
        char label[48];
        snprintf(label, sizeof label, "%.*g", digits < 5 ? 5 : digits, (first + k) * step);
        draw_tick(svg, horizontal, (first + k) * step, label);
    }
}

static void draw_axis_label(rk_svg *svg, const char *label, int x, int y, int angle)
{
    if (!label)
        return;
    rk_text_printf(&svg->axes,
                   "<text transform=\"translate(%d %d) rotate(%d)\" text-anchor=\"middle\">", x, y,
                   angle);
    rk_svg_escape(&svg->axes, label, LONGEST_LABEL);
    rk_text_add(&svg->axes, "</text>\n");
}

static void draw_zero_lines(rk_svg *svg)
{
    const rk_svg_frame *frame = &svg->frame;
    rk_text_add(&svg->axes, "<path stroke=\"#333\" stroke-width=\"0.5\" d=\"");
    if (rk_interval_contains(frame->x, 0))
        rk_text_printf(&svg->axes, "M%.2f %dv%d", pixel_x(svg, 0), svg->top, frame->height);
    if (rk_interval_contains(frame->y, 0))
        rk_text_printf(&svg->axes, "M%d %.2fh%d", LEFT, pixel_y(svg, 0), frame->width);
    rk_text_add(&svg->axes, "\"/>\n");
}

static void close_panel(rk_svg *svg)
{
    if (svg->panels == 0)
        return;
    rk_text_add(&svg->body, "</g>\n");
    add_text(&svg->body, &svg->axes);
    rk_text_clear(&svg->axes);
}

void rk_svg_init(rk_svg *svg, const char *title)
{
    *svg = (rk_svg){.bottom = TOP};
    svg->widest = (CHARACTER + 1) * rk_svg_escape(&svg->title, title ? title : "", LONGEST_TITLE);
}

void rk_svg_panel(rk_svg *svg, const rk_svg_frame *frame)
{
    close_panel(svg);
    svg->frame = *frame;
    svg->frame.x = usable_range(frame->x);
    svg->frame.y = usable_range(frame->y);
    svg->top = svg->bottom;
    svg->bottom += frame->height + BELOW_PANEL;
    svg->widest = frame->width > svg->widest ? frame->width : svg->widest;
    svg->panels++;

    char place[96];
    snprintf(place, sizeof place, "x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\"", LEFT, svg->top,
             frame->width, frame->height);
    rk_text_printf(&svg->body, "<clipPath id=\"panel%d\"><rect %s/></clipPath>\n", svg->panels,
                   place);
    rk_text_printf(&svg->body, "<g clip-path=\"url(#panel%d)\">\n", svg->panels);
    rk_text_printf(&svg->axes, "<rect %s fill=\"none\" stroke=\"#333\"/>\n", place);
    if (frame->zero_lines)
        draw_zero_lines(svg);
    draw_ticks(svg, true);
    draw_ticks(svg, false);
    draw_axis_label(svg, frame->x_label, LEFT + frame->width / 2, svg->top + frame->height + 40, 0);
    draw_axis_label(svg, frame->y_label, 16, svg->top + frame->height / 2, -90);
}

static void begin_path(rk_text *out, const rk_svg_style *style)
{
    rk_text_printf(out, "<path fill=\"%s\"", style->fill ? style->fill : "none");
    if (style->opacity > 0)
        rk_text_printf(out, " fill-opacity=\"%g\"", style->opacity);
    if (style->stroke)
        rk_text_printf(out, " stroke=\"%s\" stroke-width=\"%g\" stroke-linejoin=\"round\"",
                       style->stroke, style->stroke_width > 0 ? style->stroke_width : 1);
    rk_text_add(out, " d=\"");
}

void rk_svg_path_begin(rk_svg *svg, const rk_svg_style *style)
{
    begin_path(&svg->body, style);
}

void rk_svg_path_box(rk_svg *svg, rk_interval x, rk_interval y)
{
    const double left = floor(100 * pixel_x(svg, x.lo)), right = ceil(100 * pixel_x(svg, x.hi));
    const double top = floor(100 * pixel_y(svg, y.hi)), bottom = ceil(100 * pixel_y(svg, y.lo));
    rk_text_printf(&svg->body, "M%.8g %.8gH%.8gV%.8gH%.8gz\n", left / 100, top / 100, right / 100,
                   bottom / 100, left / 100);
}

void rk_svg_path_end(rk_svg *svg)
{
    rk_text_add(&svg->body, "\"/>\n");
}

static void draw_cross(rk_text *out, const char *colour, double x, double y)
{
    begin_path(out, &(rk_svg_style){.stroke = colour, .stroke_width = 2});
    rk_text_printf(out, "M%.2f %.2fl9 9m0 -9l-9 9\"/>\n", x - 4.5, y - 4.5);
}

void rk_svg_cross(rk_svg *svg, const char *colour, double x, double y)
{
    draw_cross(&svg->body, colour, pixel_x(svg, x), pixel_y(svg, y));
}

void rk_svg_legend(rk_svg *svg, rk_svg_swatch swatch, const rk_svg_style *style, const char *label)
{
    rk_text *out = &svg->legend;
    const int y = ROW * svg->legend_rows++ + ROW / 2;
    if (swatch == RK_SVG_CROSS)
        draw_cross(out, style->stroke, 9, y);
    else if (swatch == RK_SVG_AREA) {
        begin_path(out, style);
        rk_text_printf(out, "M0 %dh18v12h-18z\"/>\n", y - 6);
    }
    if (swatch == RK_SVG_HEADING)
        rk_text_printf(out, "<text y=\"%d\" font-weight=\"bold\">", y + 4);
    else
        rk_text_printf(out, "<text x=\"%d\" y=\"%d\">", SWATCH, y + 4);
    const int characters = rk_svg_escape(out, label, LONGEST_LABEL);
    rk_text_add(out, "</text>\n");
    if (characters > svg->legend_characters)
        svg->legend_characters = characters;
}

char *rk_svg_finish(rk_svg *svg)
{
    close_panel(svg);
    const int legend_left = LEFT + svg->widest + LEGEND_GAP;
    const int legend_bottom = TOP + ROW * (svg->legend_rows + 1);
    const int width =
        legend_left + (svg->legend_rows ? SWATCH + CHARACTER * svg->legend_characters + 8 : 0);
    const int height = svg->bottom > legend_bottom ? svg->bottom : legend_bottom;
    const char *title = svg->title.length ? svg->title.data : "";
    rk_text out = {0};
    rk_text_printf(&out,
                   "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                   "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
                   "viewBox=\"0 0 %d %d\" font-family=\"sans-serif\" font-size=\"13\">\n"
                   "<title>%s</title>\n<rect width=\"100%%\" height=\"100%%\" fill=\"white\"/>\n"
                   "<text x=\"%d\" y=\"28\" font-size=\"16\">%s</text>\n",
                   width, height, width, height, title, LEFT, title);
    add_text(&out, &svg->body);
    rk_text_printf(&out, "<g transform=\"translate(%d %d)\">\n", legend_left, TOP);
    add_text(&out, &svg->legend);
    rk_text_add(&out, "</g>\n</svg>\n");
    rk_text_clear(&svg->title);
    rk_text_clear(&svg->body);
    rk_text_clear(&svg->legend);
    return rk_text_take(&out);
}
