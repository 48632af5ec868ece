#include "expr/source.h"
#include "support/harness.h"
#include "support/memory.h"

static void expect_lines(const void *bytes, size_t length, const char *first, const char *second)
{
    rk_source source;
    rk_error error = {0};
    const rk_status status = rk_source_decode(&source, bytes, length, &error);
    if (CHECK(status == RK_OK && source.count == 2, "%d lines: %s", source.count, error.message))
        CHECK(strcmp(source.lines[0], first) == 0 && strcmp(source.lines[1], second) == 0,
              "'%s', '%s'", source.lines[0], source.lines[1]);
    rk_source_clear(&source);
}

static void wide_encodings_with_and_without_a_mark(void)
{
    static const unsigned TEXT[] = {0xFEFF, 'x',  ' ',  '=',   ' ', 0x2212,
                                    '1',    '\r', '\n', 0x3BC, '2'};
    for (int form = 0; form < 8; form++) {
        const int unit = form & 1 ? 4 : 2;
        unsigned char bytes[sizeof TEXT];
        size_t length = 0;
        for (int i = form >> 2; i < RK_COUNT(TEXT); i++)
            for (int k = 0; k < unit; k++)
                bytes[length++] = (unsigned char)(TEXT[i] >> 8 * (form & 2 ? unit - 1 - k : k));
        expect_lines(bytes, length, "x = -1", "μ2");
    }
    expect_lines("\xFF\xFE"
                 "a\0\n\0\x35\xD8\x65\xDC",
                 10, "a", "\U0001D465");
}

static void narrow_encodings_and_look_alikes(void)
{
    static const char *const CASES[][3] = {
        {"\xEF\xBB\xBF"
         "a\r\nb\r\n",
         "a", "b"},
        {"a\rb", "a", "b"},
        {"\33[1;32ma\33[0m\nb", "a", "b"},
        {"\nb\n", "", "b"},
        {"N\xF8rsett \x96 1\xA0\xD7\n\x93x\x94", "Nørsett - 1 ×", "\"x\""},
        {"x’\u200B = １\u2028│ 0.125\u20090.5 0.123\u202F45", "x' = 1", "| 0.125 0.5 0.123_45"}};
    for (int i = 0; i < RK_COUNT(CASES); i++)
        expect_lines(CASES[i][0], strlen(CASES[i][0]), CASES[i][1], CASES[i][2]);
}

static void binary_data_is_refused(void)
{
    rk_source source;
    rk_error error = {0};
    CU_ASSERT(rk_source_decode(&source, "one\nPK\3\4 zipped", 15, &error) == RK_BAD_INPUT);
    CU_ASSERT(error.line == 2 && error.column == 3);
    CU_ASSERT(rk_source_decode(&source, NULL, 0, &error) == RK_OK && source.count == 0);
    rk_source_clear(&source);
}

static void words_and_distances(void)
{
    rk_cursor cursor = {"  Order2 γ₁'", 1, 1};
    CU_ASSERT_FALSE(rk_cursor_accept_word(&cursor, "order"));
    CU_ASSERT(rk_cursor_accept_word(&cursor, "order2"));
    char *name = rk_cursor_take_name(&cursor);
    CU_ASSERT(name && strcmp(name, "γ₁") == 0 && cursor.column == 12);
    free(name);
    CU_ASSERT(rk_name_distance("Guass-3", "gauss-3") == 1);
    CU_ASSERT(rk_name_distance("kitten", "sitting") == 3);
}

TEST_MAIN(TEST(wide_encodings_with_and_without_a_mark), TEST(narrow_encodings_and_look_alikes),
          TEST(binary_data_is_refused), TEST(words_and_distances))
