#include "report/svg.h"
#include "support/harness.h"
#include "support/memory.h"

static void check_escape(const char *string, int limit, const char *expected)
{
    rk_text text = {0};
    rk_svg_escape(&text, string, limit);
    CHECK(strcmp(text.data, expected) == 0, "got %s, not %s", text.data, expected);
    rk_text_clear(&text);
}

static void text_stays_text(void)
{
    check_escape("<a b='c'>&\"", 99, "&#60;a b=&#39;c&#39;&#62;&#38;&#34;");
    check_escape("Nørsett √2", 99, "Nørsett √2");
    check_escape("x\x01y\xFFz\xE2\x88", 99, "x\uFFFDy\uFFFDz\uFFFD\uFFFD");
    check_escape("\xC0\xBC", 99, "\uFFFD\uFFFD");
    check_escape("øøøø", 3, "øø…");
    check_escape("øøø", 3, "øøø");
}

static char *draw_box(rk_interval range, rk_interval box)
{
    rk_svg svg;
    rk_svg_init(&svg, "title");
    rk_svg_panel(&svg, &(rk_svg_frame){.x = range, .y = range, .width = 400, .height = 400});
    rk_svg_path_begin(&svg, &(rk_svg_style){.fill = rk_svg_colour(0)});
    rk_svg_path_box(&svg, box, box);
    rk_svg_path_end(&svg);
    return rk_svg_finish(&svg);
}

static void boxes_and_ticks_stand_at_their_coordinates(void)
{
    char *document = draw_box((rk_interval){-2, 2}, (rk_interval){0, 1});
    CHECK(strstr(document, "M284 144H384V244H284z"), "%s", document);
    CHECK(strstr(document, "<text x=\"184.00\" y=\"463\" text-anchor=\"middle\">-1<"), "no tick");
    CHECK(!strstr(document, ">-0<"), "negative zero");
    free(document);
}

static void any_range_gives_finite_coordinates(void)
{
    const rk_interval ranges[] = {{0, 0},      {1, 1},     {2, 1},
                                  {0, 1e-320}, {NAN, NAN}, rk_interval_entire()};
    for (int k = 0; k < RK_COUNT(ranges); k++) {
        char *document = draw_box(ranges[k], rk_interval_entire());
        CHECK(!strstr(document, "nan") && !strstr(document, "inf"), "%s", document);
        free(document);
    }
}

TEST_MAIN(TEST(text_stays_text), TEST(boxes_and_ticks_stand_at_their_coordinates),
          TEST(any_range_gives_finite_coordinates))
