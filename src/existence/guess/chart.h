/* The numerical half of a proof: equations and pins that single out one regular solution near the
 * start. Residuals have 32 digits, which tells equations that hold from those that nearly do, and
 * derivatives have 16. Nothing here is rigorous, and no proof rests on it. */
#ifndef RK_EXISTENCE_GUESS_CHART_H
#define RK_EXISTENCE_GUESS_CHART_H

#include "existence/guess/pins.h"
#include "existence/guess/start.h"
#include "existence/guess/twofold.h"
#include "local/tangent.h"
#include "support/watch.h"
#include "system/cones.h"

/* A weighted residual below this counts as zero. */
#define RK_CHART_ZERO 1e-24
/* One that stalls below this may belong to a multiple root. */
#define RK_CHART_NEARLY_ZERO 1e-11

typedef enum {
    RK_FROM_MODEL,    /* an equation of the model */
    RK_FROM_RELATION, /* something else that holds at the start, and is kept */
    RK_FROM_DEFLATION /* makes a singular solution regular */
} rk_equation_kind;

typedef struct {
    rk_node node;
    rk_equation_kind kind;
    double weight; /* makes the gradient about 1 in size; 0 until it is known */
} rk_equation;

typedef struct {
    rk_twofold value;
    bool held; /* at `pin` */
    fmpq pin;
} rk_coordinate;

typedef struct {
    const rk_model *model;
    const rk_start *start;
    rk_watch *watch;

    /* The model's variables keep their numbers, and deflation adds more. The constraints are the
     * model's inequalities and bounds. */
    rk_system system;
    rk_node *images; /* of the model's variables */
    rk_equation *rows;
    rk_coordinate *point;
    int row_count, row_capacity, point_capacity;

    rk_tape tape;       /* of all the nodes that there were at the last evaluation */
    rk_twofold *values; /* by slot, as that left them */
    rk_cones cones;     /* of the first rows */

    double allowance;   /* the work that settling may still do, so that failure is never slow */
    double residual;    /* the largest weighted one, after rk_chart_settle */
    double uncertainty; /* the last useful step, which is large only at a singular solution */
} rk_chart;

/* What a trial may change. */
typedef struct {
    rk_coordinate *point;
    int count, row_count;
    double residual, uncertainty;
} rk_chart_state;

void rk_chart_init(rk_chart *chart, const rk_model *model, const rk_start *start, rk_watch *watch);
void rk_chart_clear(rk_chart *chart);

rk_twofold rk_twofold_from_rational(const fmpq_t value);
rk_node rk_chart_add_variable(rk_chart *chart, double value);
void rk_chart_add_row(rk_chart *chart, rk_node node, rk_equation_kind kind);
void rk_chart_hold(rk_chart *chart, int variable, const fmpq_t value);
/* The variables that are not held, ascending. The caller frees them. */
int *rk_chart_free_variables(int *count, const rk_chart *chart);

/* About how many operations one linearisation takes. */
double rk_chart_step_cost(const rk_chart *chart);

/* No variable is added between a save and its restore. */
void rk_chart_save(rk_chart_state *state, const rk_chart *chart);
void rk_chart_restore(rk_chart *chart, const rk_chart_state *state);
void rk_chart_state_clear(rk_chart_state *state);
/* The largest change of a variable of the model, relative where the variable exceeds 1. */
double rk_chart_distance(const rk_chart *chart, const rk_chart_state *state);

void rk_chart_evaluate(rk_chart *chart);

static inline double rk_chart_value(const rk_chart *chart, rk_node node)
{
    return chart->values[chart->tape.rows[node]].head;
}

/* How many bounds and inequalities fail. */
int rk_chart_violations(rk_chart *chart);
/* Gives a weight to each row that has none. */
void rk_chart_weigh(rk_chart *chart);
/* The weighted rows' derivatives by the listed variables, where the chart was last evaluated.
 * Without a list: by all, with zeros for those that are held. */
void rk_chart_jacobian(double *jacobian, rk_chart *chart, const int *variables, int count);

/* Moves the free variables, by at most `reach`, to where the residual is least. Returns whether
 * it is then zero. */
bool rk_chart_settle(rk_chart *chart, double reach);

/* Initialises the tangent, at the point. */
void rk_chart_tangent(rk_tangent *tangent, rk_arena *arena, rk_chart *chart);
/* Whether the Jacobian has no null space. */
bool rk_chart_is_isolated(rk_chart *chart);

/* Imposes, as far as they are consistent, the bounds and inequalities that are active, and with
 * `all` also the start's zeros, equal entries, simplifying assumptions and wishes. Returns whether
 * anything was imposed that `all` alone asks for. */
bool rk_chart_keep_relations(rk_chart *chart, bool all);

/* Deflates until the solutions near the point are a manifold whose tangent space is the null
 * space of the Jacobian. Returns its dimension, or -1. */
int rk_chart_regularise(rk_chart *chart);

/* Marks as many of the model's variables as the regular chart has dimensions. */
bool rk_chart_choose_pins(bool *chosen, rk_chart *chart, rk_pin_order order);
/* Holds them at short rationals. Returns whether the point is then a regular, isolated solution. */
bool rk_chart_pin(rk_chart *chart, const bool *chosen);

#endif
