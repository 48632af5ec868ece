#include "scheme.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static void reserve(cli_session *session, cli_schemes *schemes, int count)
{
    schemes->tableaux = calloc((size_t)count, sizeof(rk_tableau *));
    if (!schemes->tableaux)
        cli_fail(session, "out of memory");
}

static void load_file(cli_session *session, cli_schemes *schemes, const char *path, long pick)
{
    size_t length = 0;
    rk_error error = {0};
    char *bytes = cli_read_file(path, CLI_LARGEST_FILE, &length, &error);
    rk_tableau_list *list = NULL;
    if (bytes && rk_tableau_list_read(&list, bytes, length, &error) == RK_OK) {
        const int count = rk_tableau_list_count(list);
        if (pick > count)
            cli_warn(session, path, "--pick %ld, but it holds %d scheme%s", pick, count,
                     count == 1 ? "" : "s");
        reserve(session, schemes, count);
        for (int i = 0; i < count; i++)
            if (pick == 0 || pick == i + 1)
                schemes->tableaux[schemes->count++] = rk_tableau_copy(rk_tableau_list_get(list, i));
    } else {
        cli_report(session, path, &error);
    }
    free(bytes);
    rk_tableau_list_free(list);
}

static void load_bundled(cli_session *session, cli_schemes *schemes, const char *name)
{
    reserve(session, schemes, 1);
    if (rk_catalogue_load(schemes->tableaux, name, NULL) == RK_OK)
        schemes->count = 1;
    else if (rk_catalogue_nearest(name))
        cli_warn(session, name, "no such file or bundled scheme; did you mean %s?",
                 rk_catalogue_nearest(name));
    else
        cli_warn(session, name,
                 "no such file or bundled scheme; rkexport --list shows the schemes");
}

/* A folder does not hide the bundled scheme of its name. */
static bool names_a_file(const char *argument)
{
    struct stat found;
    if (strcmp(argument, "-") == 0 || strchr(argument, '/'))
        return true;
    if (stat(argument, &found) != 0)
        return errno != ENOENT;
    return !S_ISDIR(found.st_mode) || !rk_catalogue_nearest(argument);
}

bool cli_schemes_load(cli_session *session, cli_schemes *schemes, const char *argument)
{
    *schemes = (cli_schemes){0};
    const long pick = cli_integer(session, "pick", 1, INT_MAX, 0);
    if (names_a_file(argument))
        load_file(session, schemes, argument, pick);
    else
        load_bundled(session, schemes, argument);
    if (!schemes->count)
        cli_schemes_clear(schemes);
    return schemes->count > 0;
}

void cli_schemes_clear(cli_schemes *schemes)
{
    for (int i = 0; i < schemes->count; i++)
        rk_tableau_free(schemes->tableaux[i]);
    free(schemes->tableaux);
    *schemes = (cli_schemes){0};
}

rk_tableau *cli_scheme_load(cli_session *session, const char *argument)
{
    cli_schemes schemes;
    if (!cli_schemes_load(session, &schemes, argument))
        exit(cli_finish(session, RK_BAD_INPUT));
    const int count = schemes.count;
    rk_tableau *tableau = count == 1 ? schemes.tableaux[--schemes.count] : NULL;
    cli_schemes_clear(&schemes);
    if (!tableau) {
        cli_warn(session, argument, "it holds %d schemes; choose one with --pick N", count);
        exit(cli_finish(session, RK_BAD_INPUT));
    }
    return tableau;
}

void cli_expect_scheme(cli_session *session)
{
    if (!cli_has(session, "list")) {
        if (!cli_positional(session, 0))
            cli_fail(session, "name a scheme: a file, - or one from --list; see --help");
        return;
    }
    printf("%-22s %6s %5s  %s\n", "name", "stages", "order", "scheme");
    for (int i = 0; rk_catalogue_name(i); i++) {
        rk_tableau *tableau = NULL;
        if (rk_catalogue_load(&tableau, rk_catalogue_name(i), NULL) == RK_OK)
            printf("%-22s %6d %5d  %s\n", rk_catalogue_name(i), rk_tableau_stages(tableau),
                   rk_tableau_claimed_order(tableau), rk_tableau_name(tableau));
        rk_tableau_free(tableau);
    }
    exit(cli_finish(session, RK_OK));
}
