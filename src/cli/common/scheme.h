/* A scheme argument: a file, "-" for standard input, or the name of a bundled scheme. A file of
 * that name comes before a bundled scheme. Where the command has the flag --pick N and it was
 * given, only the N-th scheme of a file, from 1, is loaded. */
#ifndef RK_CLI_SCHEME_H
#define RK_CLI_SCHEME_H

#include "cli.h"
#include <rkfind/scheme.h>

typedef struct {
    rk_tableau **tableaux;
    int count;
} cli_schemes;

/* Loads one or more schemes. On failure, prints the error and returns false, with none loaded. */
bool cli_schemes_load(cli_session *session, cli_schemes *schemes, const char *argument);
void cli_schemes_clear(cli_schemes *schemes);

/* Loads exactly one, to release with rk_tableau_free. Exits with 2 on failure, and where the file
 * holds several and --pick does not choose. */
rk_tableau *cli_scheme_load(cli_session *session, const char *argument);

/* Answers --list and exits; or else fails, unless there is a scheme argument. */
void cli_expect_scheme(cli_session *session);

#endif
