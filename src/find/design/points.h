/* Points of a design, seen as tableaux: where starts come from. */
#ifndef RK_FIND_DESIGN_POINTS_H
#define RK_FIND_DESIGN_POINTS_H

#include "find/design/design.h"

enum { RK_MOST_ENTRIES = RK_SPEC_MAX_STAGES * (RK_SPEC_MAX_STAGES + 3) };

/* The variable that is this entry, or -1. */
int rk_entry_variable(const rk_model *model, int index);
/* Between a point and all rk_entry_count entries. Variables that are no entry are left alone. */
void rk_point_get_entries(double *entries, const rk_model *model, const double *point);
void rk_point_set_entries(double *point, const rk_model *model, const double *entries);
/* Moves the variables from `first` on, which are no entries, towards what the entries make them. */
void rk_point_complete(const rk_design *design, rk_local *local, double *point, int first);

/* A random start. False where the design's shortcut was not reached. */
bool rk_point_draw(double *point, const rk_design *design, rk_local *local, rk_random *random,
                   rk_watch *watch);
/* Fits a second row to the other entries, from a fresh one or the present one, and moves it to a
 * random distance from b. */
void rk_point_draw_second_row(double *point, const rk_design *design, rk_local *local,
                              rk_random *random, bool fresh);
/* Sets b by quadrature on the nodes as they are, and fits A to both. Left alone, a projection moves
 * the nodes to where the weights are small, and the best explicit pairs lie elsewhere. */
void rk_point_fit_to_nodes(double *point, const rk_design *design, rk_local *local,
                           rk_random *random);

/* The new stage i is the old stage order[i]. */
void rk_point_renumber(double *point, const rk_model *model, const int *order);
/* Renumbers the stages so that the nodes ascend, as far as that gives a solution of equal cost. */
void rk_point_sort_stages(const rk_design *design, rk_local *local, double *point);

#endif
