/* Searching for schemes. */
#ifndef RKFIND_FIND_H
#define RKFIND_FIND_H

#include <rkfind/scheme.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rk_spec rk_spec;

/* A spec with the default box, and no stages or order yet. */
RK_API rk_spec *rk_spec_new(void);
RK_API void rk_spec_free(rk_spec *spec);

/* The key is a flag of rkfind without its dashes: ("order", "4"), ("nodes", "-1:2"). A switch
 * takes NULL, "yes" or "no". "fix" and "require" add a constraint; other keys replace their value.
 * On RK_BAD_INPUT the spec is unchanged. */
RK_API rk_status rk_spec_set(rk_spec *spec, const char *key, const char *value, rk_error *error);

/* Sets the keys of a spec file. On RK_BAD_INPUT those before the faulty line have been set. */
RK_API rk_status rk_spec_read(rk_spec *spec, const void *bytes, size_t length, rk_error *error);

/* What --from does. The spec keeps a copy of the scheme; NULL withdraws it. */
RK_API void rk_spec_set_start(rk_spec *spec, const rk_tableau *scheme);

/* The plain polynomial system, for the tool "minibex" or "singular", to release with rk_free. */
RK_API rk_status rk_spec_emit(char **text, const rk_spec *spec, const char *tool, rk_error *error);

typedef struct rk_findings rk_findings;

/* Searches. RK_OK: every scheme in the box, a member of a family, an optimum, or a first or best
 * scheme was found, and proved. RK_NO: it is proved that the box holds none. RK_UNDECIDED: neither,
 * and the findings hold what was proved. Only RK_BAD_INPUT gives NULL. */
RK_API rk_status rk_find(rk_findings **findings, const rk_spec *spec, const rk_monitor *monitor,
                         rk_error *error);
/* Accepts NULL. */
RK_API void rk_findings_free(rk_findings *findings);

RK_API int rk_findings_count(const rk_findings *findings);
/* Counted from 0; NULL past the end. The findings keep the tableau. */
RK_API const rk_tableau *rk_findings_scheme(const rk_findings *findings, int index);
/* Whether it is proved that an exact scheme which fits the spec lies within that tableau. */
RK_API bool rk_findings_proved(const rk_findings *findings, int index);
/* Whether it is proved that the box holds no scheme beyond those listed. */
RK_API bool rk_findings_complete(const rk_findings *findings);
/* The largest dimension of a family that was met, judged numerically; otherwise 0. */
RK_API int rk_findings_dimension(const rk_findings *findings);
/* Encloses the global minimum of the cost, however the search ended; an end may be infinite.
 * Returns false without "minimize", with "best", and where there is no scheme. */
RK_API bool rk_findings_minimum(double *lo, double *hi, const rk_findings *findings);
/* The same for "maximize". */
RK_API bool rk_findings_maximum(double *lo, double *hi, const rk_findings *findings);
/* Encloses a measure of a scheme, by a name from rk_measure_name; an end may be infinite. Returns
 * false where it does not apply, and where the scheme is not proved to exist. */
RK_API bool rk_findings_measure(double *lo, double *hi, const rk_findings *findings, int index,
                                const char *name);

/* A scheme file with commentary, or one JSON object, to release with rk_free. */
RK_API char *rk_findings_text(const rk_findings *findings);
RK_API char *rk_findings_json(const rk_findings *findings);

/* Stores the text of a checkpoint. Returning false stops the search, with RK_UNDECIDED. */
typedef bool (*rk_checkpoint_writer)(void *context, const char *text);

/* Has rk_find save its state at the start, every so many seconds, and at the end. */
RK_API void rk_spec_set_checkpoint(rk_spec *spec, rk_checkpoint_writer write, void *context,
                                   double seconds);
/* Has rk_find go on from a checkpoint. A spec without stages and order takes the checkpoint's
 * search. RK_BAD_INPUT for a damaged checkpoint, one from a later release, or one from another
 * search; set the spec's keys first. */
RK_API rk_status rk_spec_resume(rk_spec *spec, const void *bytes, size_t length, rk_error *error);

/* Processes that share one search, over MPI or any transport that keeps messages in order. Rank 0
 * calls rk_find, and the others rk_find_serve. All run the same build on the same architecture.
 * The functions are called from the calling thread only, and do not return on a failure. */
typedef struct {
    int size;
    void (*send)(void *context, int rank, const void *bytes, size_t length);
    /* Waits for the next message from that rank. The library frees it with free(). */
    void *(*receive)(void *context, int rank, size_t *length);
    void *context;
} rk_cluster;

/* On rank 0. NULL, or a size of 1, is no cluster. */
RK_API void rk_spec_set_cluster(rk_spec *spec, const rk_cluster *cluster);
/* On the other ranks: works for rank 0, through any number of searches, until it is dismissed. */
RK_API void rk_find_serve(const rk_cluster *cluster);
/* On rank 0, at the end. */
RK_API void rk_find_dismiss(const rk_cluster *cluster);

#ifdef __cplusplus
}
#endif

#endif
