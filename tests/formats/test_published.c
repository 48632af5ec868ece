#include "support/harness.h"
#include "support/memory.h"
#include "tableau/schemes.h"
#include <glob.h>
#include <stdio.h>

enum { LARGEST_FILE = 1 << 16 };

/* Without its bars and rule, a table is rows of numbers alone. */
static void check_unmarked(const rk_tableau *tableau, char *text)
{
    for (char *at = text; *at; at++)
        if (*at == '|')
            *at = ' ';
    char *rule = strstr(text, "\n--");
    if (rule)
        memset(rule + 1, ' ', strcspn(rule + 1, "\n"));
    rk_tableau *plain = first_scheme_in(text);
    CHECK(plain && rk_tableau_equal(plain, tableau), "%s, unmarked", tableau->name);
    rk_tableau_free(plain);
}

static void published_tables_survive_every_format(void)
{
    require_shared_files();
    glob_t found;
    CU_ASSERT_FATAL(glob(RK_SHARED_DIR "/tableaux/*/*.rk", 0, NULL, &found) == 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        FILE *file = fopen(found.gl_pathv[i], "rb");
        CU_ASSERT_FATAL(file != NULL);
        char *text = RK_NEW(char, LARGEST_FILE + 1);
        CU_ASSERT(fread(text, 1, LARGEST_FILE, file) < LARGEST_FILE);
        fclose(file);
        rk_tableau *tableau = first_scheme_in(text);
        if (tableau) {
            check_round_trips(tableau);
            check_unmarked(tableau, text);
        }
        rk_tableau_free(tableau);
        free(text);
    }
    globfree(&found);
}

TEST_MAIN(TEST(published_tables_survive_every_format))
