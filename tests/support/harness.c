#include "support/harness.h"

#include "support/flint.h"
#include "support/memory.h"
#include <CUnit/Basic.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { EXIT_SKIPPED = 77 };

int run_tests(const test_case *cases, size_t count)
{
    if (CU_initialize_registry() != CUE_SUCCESS)
        return EXIT_FAILURE;
    CU_pSuite suite = CU_add_suite("rkfind", NULL, NULL);
    for (size_t i = 0; i < count; i++)
        CU_add_test(suite, cases[i].name, cases[i].run);
    CU_basic_set_mode(CU_BRM_VERBOSE);
    CU_basic_run_tests();
    const bool passed = CU_get_number_of_failures() == 0 && CU_get_number_of_asserts() > 0;
    CU_cleanup_registry();
    flint_cleanup();
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}

bool check_at(const char *file, int line, bool holds, const char *format, ...)
{
    char message[1024] = "";
    if (!holds) {
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(message, sizeof message, format, arguments);
        va_end(arguments);
    }
    CU_assertImplementation(holds, (unsigned)line, message, file, "", CU_FALSE);
    return holds;
}

void require_shared_files(void)
{
    if (access(RK_SHARED_DIR "/searches.tsv", R_OK) == 0)
        return;
    printf("skipped: no public test files in %s\n", RK_SHARED_DIR);
    exit(EXIT_SKIPPED);
}

char *read_shared_file(const char *folder, const char *name, const char *ending)
{
    require_shared_files();
    char path[1024];
    snprintf(path, sizeof path, "%s/%s/%s.%s", RK_SHARED_DIR, folder, name, ending);
    enum { CAPACITY = 1 << 20 };
    char *text = RK_NEW(char, CAPACITY);
    FILE *file = fopen(path, "rb");
    CHECK(file && fread(text, 1, CAPACITY - 1, file) > 0, "cannot read %s", path);
    if (file)
        fclose(file);
    return text;
}
