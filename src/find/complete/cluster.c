/* One search on several processes.
 *
 * In each round rank 0 deals out the most urgent open boxes, every rank searches its hand for the
 * same time, and all that is left comes back. So between rounds rank 0 holds the whole state, the
 * work is balanced anew, and the next round carries the latest cutoff. */
#include "find/complete/state.h"

#include "support/environment.h"
#include "support/memory.h"

enum { MOST_CELLS_A_RANK = 512 };
static const double SHORTEST_ROUND = 0.002, LONGEST_ROUND = 0.2;

/* Followed by the spec's text, then the open cells, then the narrow ones. An empty message is a
 * dismissal. */
typedef struct {
    int64_t spec_length, open_count, narrow_count;
    int64_t work; /* of the plan */
    uint64_t fingerprint;
    double cutoff, seconds;
    int64_t boxes; /* searched, in a reply */
    rk_contractor_tally tallies[RK_CONTRACTOR_KINDS];
} header;

static void append_cell(rk_text *message, const rk_cell *cell, const rk_queue *queue)
{
    rk_text_add_bytes(message, (const char *)cell, queue->cell_size);
}

static void send_message(const rk_cluster *cluster, int rank, rk_text *message, const header *head)
{
    memcpy(message->data, head, sizeof *head);
    RK_GUARD_CALLBACK;
    cluster->send(cluster->context, rank, message->data, (size_t)message->length);
    rk_text_clear(message);
}

static char *receive_message(size_t *length, const rk_cluster *cluster, int rank)
{
    RK_GUARD_CALLBACK;
    return cluster->receive(cluster->context, rank, length);
}

static void add_cells(rk_search *search, const char *message)
{
    header head;
    memcpy(&head, message, sizeof head);
    const size_t size = search->open.cell_size;
    RK_SCOPED rk_cell *cell = rk_queue_new_cell(&search->open);
    for (int64_t k = 0; k < head.open_count + head.narrow_count; k++) {
        memcpy(cell, message + sizeof head + head.spec_length + (size_t)k * size, size);
        if (k < head.open_count)
            rk_search_add(search, cell);
        else
            rk_queue_push(&search->narrow, cell, cell->lower_bound);
    }
}

/* Rank 0's own hand goes back into the queue, with whatever was not dealt. */
static void deal(rk_complete_search *complete)
{
    const rk_spec *spec = complete->formulation->spec;
    const int size = spec->cluster.size;
    rk_text text = {0}, *hands = RK_NEW(rk_text, size);
    rk_spec_write(&text, spec);
    rk_text_add(&text, spec->statistics ? "stats\n" : "");
    if (spec->threads)
        rk_text_printf(&text, "threads: %d\n", spec->threads);
    header head = {.spec_length = text.length,
                   .work = complete->plan.work,
                   .cutoff = complete->search.cutoff,
                   .seconds = complete->round_seconds,
                   .fingerprint = rk_plan_fingerprint(&complete->plan, &complete->planner)};
    for (int rank = 0; rank < size; rank++) {
        rk_text_repeat(&hands[rank], 0, sizeof head);
        rk_text_add(&hands[rank], text.data);
    }
    RK_SCOPED rk_cell *cell = rk_queue_new_cell(&complete->search.open);
    int dealt = 0;
    for (; dealt < size * MOST_CELLS_A_RANK && rk_queue_pop(cell, &complete->search.open); dealt++)
        append_cell(&hands[dealt % size], cell, &complete->search.open);
    for (int rank = size - 1; rank >= 0; rank--) {
        head.open_count = (dealt + size - 1 - rank) / size;
        complete->statistics.message_bytes += rank > 0 ? hands[rank].length : 0;
        if (rank > 0)
            send_message(&spec->cluster, rank, &hands[rank], &head);
    }
    add_cells(&complete->search, memcpy(hands[0].data, &head, sizeof head));
    rk_text_clear(&hands[0]);
    rk_text_clear(&text);
    free(hands);
}

/* Returns whether the rank ran out of work. */
static bool collect(rk_complete_search *complete, int rank)
{
    size_t length;
    char *reply = receive_message(&length, &complete->formulation->spec->cluster, rank);
    const double start = rk_now();
    header head;
    memcpy(&head, reply, sizeof head);
    add_cells(&complete->search, reply);
    free(reply);
    complete->search.boxes += head.boxes;
    rk_tallies_add(complete->statistics.tallies, head.tallies);
    complete->statistics.message_bytes += (int64_t)length;
    complete->statistics.exchange_seconds += rk_now() - start;
    return head.open_count == 0;
}

void rk_complete_run_cluster(rk_complete_search *complete)
{
    const int size = complete->formulation->spec->cluster.size;
    complete->round_seconds =
        rk_min(rk_max(complete->round_seconds, SHORTEST_ROUND), LONGEST_ROUND);
    const double start = rk_now();
    deal(complete);
    complete->statistics.exchange_seconds += rk_now() - start;
    rk_search_run(&complete->search, INT32_MAX, complete->round_seconds, complete->watch);
    bool ran_dry = complete->search.open.count == 0;
    for (int rank = 1; rank < size; rank++)
        ran_dry |= collect(complete, rank);
    complete->round_seconds *= ran_dry ? 0.5 : 1.25;
    complete->statistics.rounds++;
    complete->statistics.messages += 2 * (size - 1);
}

/* The search that a rank is serving. */
typedef struct {
    rk_text text;
    rk_spec *spec; /* NULL before the first */
    rk_formulation formulation;
    rk_complete_search complete;
    bool ready;
} server;

static void forget_search(server *own)
{
    if (own->ready) {
        rk_complete_clear(&own->complete);
        rk_formulation_clear(&own->formulation);
    }
    rk_spec_free(own->spec);
    rk_text_clear(&own->text);
    *own = (server){0};
}

static void take_up_search(server *own, const char *text, const header *head)
{
    if (!own->spec || own->text.length != head->spec_length ||
        (own->ready && head->work < own->complete.plan.work) ||
        memcmp(own->text.data, text, (size_t)head->spec_length) != 0) {
        forget_search(own);
        rk_text_add_bytes(&own->text, text, (size_t)head->spec_length);
        own->spec = rk_spec_new();
        own->ready = rk_spec_read(own->spec, text, (size_t)head->spec_length, NULL) == RK_OK &&
                     rk_formulation_init(&own->formulation, own->spec, NULL) == RK_OK;
        if (own->ready)
            rk_complete_init(&own->complete, &own->formulation, NULL);
    }
    if (own->ready && head->work != own->complete.plan.work)
        rk_complete_replan(&own->complete, head->work);
}

static void search_hand(rk_text *reply, header *head, rk_complete_search *complete,
                        const char *message)
{
    rk_search *search = &complete->search;
    rk_queue_clear(&search->open);
    rk_queue_clear(&search->narrow);
    add_cells(search, message);
    search->cutoff = head->cutoff;
    const int64_t before = search->boxes;
    rk_search_run(search, INT32_MAX, head->seconds, NULL);
    *head = (header){.open_count = search->open.count,
                     .narrow_count = search->narrow.count,
                     .boxes = search->boxes - before};
    rk_search_take_tallies(head->tallies, search);
    rk_text_repeat(reply, 0, sizeof *head);
    for (int k = 0; k < search->open.count; k++)
        append_cell(reply, rk_queue_at(&search->open, k), &search->open);
    for (int k = 0; k < search->narrow.count; k++)
        append_cell(reply, rk_queue_at(&search->narrow, k), &search->narrow);
}

void rk_find_serve(const rk_cluster *cluster)
{
    RK_GUARD_ENVIRONMENT;
    server own = {0};
    size_t length;
    char *message;
    while (message = receive_message(&length, cluster, 0), length >= sizeof(header)) {
        header head;
        memcpy(&head, message, sizeof head);
        take_up_search(&own, message + sizeof head, &head);
        rk_text reply = {0};
        /* A rank that arrives at other cases than rank 0 hands its boxes back untouched. */
        if (own.ready &&
            head.fingerprint == rk_plan_fingerprint(&own.complete.plan, &own.complete.planner))
            search_hand(&reply, &head, &own.complete, message);
        else
            rk_text_add_bytes(&reply, message, length);
        send_message(cluster, 0, &reply, &head);
        free(message);
    }
    free(message);
    forget_search(&own);
}

void rk_find_dismiss(const rk_cluster *cluster)
{
    RK_GUARD_ENVIRONMENT;
    for (int rank = 1; rank < cluster->size; rank++)
        cluster->send(cluster->context, rank, "", 0);
}
