/* A CUnit main for one file of tests. */
#ifndef RK_TESTS_HARNESS_H
#define RK_TESTS_HARNESS_H

#include <CUnit/CUnit.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char *name;
    void (*run)(void);
} test_case;

int run_tests(const test_case *cases, size_t count);

/* Asserts the condition, and prints the message where it fails. Returns the condition. */
bool check_at(const char *file, int line, bool holds, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* Ends the program as "skipped" where the public test files are absent. Tests that read them
 * stand in a file of their own, so that the others still run. */
void require_shared_files(void);
/* The same, and then the text of one of them, to free. */
char *read_shared_file(const char *folder, const char *name, const char *ending);

#define CHECK(holds, ...) check_at(__FILE__, __LINE__, (holds), __VA_ARGS__)
#define TEST(function) ((test_case){#function, function})
#define TEST_MAIN(...)                                                                             \
    int main(void)                                                                                 \
    {                                                                                              \
        const test_case cases[] = {__VA_ARGS__};                                                   \
        return run_tests(cases, sizeof cases / sizeof *cases);                                     \
    }

#endif
