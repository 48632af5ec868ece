/* What a search ends with. */
#ifndef RK_FIND_RESULT_FINDINGS_H
#define RK_FIND_RESULT_FINDINGS_H

#include "find/result/member.h"
#include "search/workspace.h"

typedef enum {
    RK_FOUND_ALL,     /* the list is complete, and may be empty */
    RK_FOUND_FAMILY,  /* the list holds one member */
    RK_FOUND_OPTIMUM, /* the gap is closed */
    RK_FOUND_FIRST,
    RK_FOUND_BEST, /* by a local search */
    /* Undecided. */
    RK_ENDED_BY_TIME,
    RK_ENDED_BY_INTERRUPT,
    RK_ENDED_STALLED, /* narrow boxes were neither refuted nor proved */
    RK_ENDED_TOO_LARGE,
    RK_ENDED_WITHOUT_MEMBER, /* a family, or --first, with nothing proved */
    RK_ENDED_BY_CHECKPOINT   /* it could not be written */
} rk_ending;

typedef struct {
    rk_tableau *tableau; /* claims the order that is proved */
    rk_route route;
    bool proved; /* it exists, lies in the box, and has the required properties */
    double residual;
    rk_known known;
} rk_finding;

typedef struct {
    char name[sizeof(((rk_variable *)0)->name)];
    rk_interval range;
} rk_open_range;

typedef struct {
    int threads, ranks, cases, implied;
    int64_t starts; /* of --first and --best */
    int64_t boxes, open, stalled;
    double open_share;
    double seconds, planning_seconds, proving_seconds;
    rk_contractor_tally tallies[RK_CONTRACTOR_KINDS];
    rk_open_range *hull; /* of the undecided boxes */
    int hull_count;
    int64_t rounds, messages, message_bytes; /* with a cluster */
    double exchange_seconds;
} rk_search_statistics;

struct rk_findings {
    rk_ending ending;
    rk_finding *schemes;
    int count, capacity;
    int dimension;
    bool has_minimum;
    mpfi_t minimum; /* of the cost, negated where it is maximised */
    bool has_cost;
    mpfi_t cost_reached; /* likewise, by --best */
    char *start_name;    /* of --from, or NULL */
    rk_measures start_measures;
    rk_search_statistics statistics;

    /* From the spec, which need not outlive the findings. */
    char *question, *box, *cost;
    char *wider_box; /* flags that widen it */
    int digits, orders[2];
    bool maximised, shows_measures;
    bool wants_statistics, symmetric, symplectic;
};

rk_findings *rk_findings_new(const rk_spec *spec);
/* Copies the proof's tableau. */
void rk_findings_add(rk_findings *findings, const rk_formulation *formulation,
                     const rk_proof *proof, bool proved);
/* Adds a member from a local search, and clears it. Returns the ending, if the member fits. */
rk_ending rk_findings_end_with(rk_findings *findings, const rk_formulation *formulation,
                               rk_member *member, rk_ending ending);
/* Sorts the schemes by their entries, and names them. */
void rk_findings_finish(rk_findings *findings);

/* Those of the wanted measures that apply to a scheme; none without a proof that it exists. */
rk_measures rk_findings_measures(const rk_findings *findings, int index, rk_measure_set wanted);
/* The minimum, or the cost reached, with the user's sign. The caller clears it. */
void rk_findings_init_signed(mpfi_ptr result, const rk_findings *findings, mpfi_srcptr cost);

/* What stopped the watch, if anything did. */
rk_ending rk_ending_of_watch(rk_watch *watch, rk_ending otherwise);
rk_status rk_findings_status(const rk_findings *findings);

/* Orders tableaux of one size by their nodes, then by A and b; 0 where they agree to 10 digits. */
int rk_tableau_order(const rk_tableau *x, const rk_tableau *y);

#endif
