/* A picture of a tube. The public calls are in rkfind/integrate.h. */
#ifndef RK_REPORT_INTEGRATE_TUBE_SVG_H
#define RK_REPORT_INTEGRATE_TUBE_SVG_H

#include "ode/driver/tube.h"
#include "report/svg.h"

enum { RK_PLOT_TIME = -1, RK_PLOT_MAX_PANELS = 12 };

/* Neighbouring boxes are merged whenever there are too many, so the picture still covers the
 * tube. */
struct rk_tube_plot {
    const rk_ivp *problem;
    int across;                 /* a state, or RK_PLOT_TIME */
    int up[RK_PLOT_MAX_PANELS]; /* the state of each panel */
    int panels;
    rk_interval *boxes; /* each is `across`, then the state of each panel */
    int count, capacity;
    long merged, in_last; /* how many slices make a box, and how many the last has */
};

/* Opens a panel and draws its tube, so that more can be drawn on it. A roomy panel has wide
 * margins, and in a phase plane one scale for both states, unless their ranges differ greatly. */
void rk_tube_plot_panel(rk_svg *svg, const rk_tube_plot *plot, int panel, bool roomy);

#endif
