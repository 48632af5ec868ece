/* Compiles and runs examples/integrate.c, and checks what it prints. */
#include "support/harness.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

int example_main(void);
#define main example_main
#include "../../examples/integrate.c" // NOLINT(bugprone-suspicious-include)
#undef main

static void prints_a_tight_bound_on_the_speed(void)
{
    FILE *capture = tmpfile();
    fflush(stdout);
    const int saved = dup(STDOUT_FILENO);
    dup2(fileno(capture), STDOUT_FILENO);
    const int status = example_main();
    fflush(stdout);
    dup2(saved, STDOUT_FILENO);
    close(saved);
    char text[200] = {0};
    rewind(capture);
    CHECK(status == 0 && fread(text, 1, sizeof text - 1, capture) > 0, "status %d", status);
    fclose(capture);

    const char *line = strstr(text, "speed at most:");
    const double bound = line ? strtod(line + strlen("speed at most:"), NULL) : 0;
    const double by_energy = sqrt(2 * 9.81 / 0.999 * (1 - cos(1)));
    CHECK(bound >= by_energy && bound < 1.01 * by_energy, "%s", text);
}

TEST_MAIN(TEST(prints_a_tight_bound_on_the_speed))
