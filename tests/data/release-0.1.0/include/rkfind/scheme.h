/* Runge-Kutta schemes as Butcher tableaux: reading, the bundled catalogue, and export. */
#ifndef RKFIND_SCHEME_H
#define RKFIND_SCHEME_H

#include <rkfind/core.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rk_tableau rk_tableau;
typedef struct rk_tableau_list rk_tableau_list;

/* Reads the schemes of a file: .rk, JSON, CSV or LaTeX, told apart by content, in any common
 * encoding. RK_OK gives a list of one or more; RK_BAD_INPUT gives NULL. */
RK_API rk_status rk_tableau_list_read(rk_tableau_list **list, const void *bytes, size_t length,
                                      rk_error *error);
RK_API int rk_tableau_list_count(const rk_tableau_list *list);
/* Counted from 0; NULL past the end. The list keeps the tableau. */
RK_API const rk_tableau *rk_tableau_list_get(const rk_tableau_list *list, int index);
/* Accepts NULL. */
RK_API void rk_tableau_list_free(rk_tableau_list *list);

/* The name of a bundled scheme, counted from 0; NULL past the end. */
RK_API const char *rk_catalogue_name(int index);
/* The bundled name that is nearest in spelling, or NULL where none is near. */
RK_API const char *rk_catalogue_nearest(const char *name);
/* A new tableau. Letter case and the separators in the name do not matter. An unknown name gives
 * RK_BAD_INPUT, NULL, and an error that suggests the nearest. */
RK_API rk_status rk_catalogue_load(rk_tableau **tableau, const char *name, rk_error *error);

RK_API rk_tableau *rk_tableau_copy(const rk_tableau *tableau);
/* Accepts NULL. */
RK_API void rk_tableau_free(rk_tableau *tableau);

/* UTF-8 on one line; empty where the scheme has none. */
RK_API const char *rk_tableau_name(const rk_tableau *tableau);
RK_API int rk_tableau_stages(const rk_tableau *tableau);
RK_API bool rk_tableau_has_embedded(const rk_tableau *tableau);
/* What the file says, unchecked; 0 where it says nothing. */
RK_API int rk_tableau_claimed_order(const rk_tableau *tableau);
RK_API int rk_tableau_claimed_embedded_order(const rk_tableau *tableau);

/* Replaces both claims; 0, or less, withdraws one. Without an embedded row there is no second. */
RK_API void rk_tableau_set_claims(rk_tableau *tableau, int order, int embedded_order);

typedef enum { RK_PART_A, RK_PART_B, RK_PART_C, RK_PART_B_EMBEDDED } rk_tableau_part;

/* Sets *lo <= entry <= *hi, for a[i][j] or for element i of a vector, where j is ignored. Both
 * count from 0. A decimal stands for its exact value. RK_BAD_INPUT where there is no such entry. */
RK_API rk_status rk_tableau_entry_bounds(double *lo, double *hi, const rk_tableau *tableau,
                                         rk_tableau_part part, int i, int j);

/* The name of an export target, counted from 0; NULL past the end. */
RK_API const char *rk_export_target(int index);
/* The scheme as text for a target such as "rk", "json" or "c", to release with rk_free. With
 * `digits` 0, data formats lose nothing and code gets the nearest doubles; from 1 to 10000, entries
 * are rounded to that many significant digits. The orders written are the claims, unchecked. A
 * failure gives RK_BAD_INPUT and NULL. */
RK_API rk_status rk_tableau_export(char **text, const rk_tableau *tableau, const char *target,
                                   int digits, rk_error *error);

#ifdef __cplusplus
}
#endif

#endif
