/* Shared by the parts of a run:
 *
 *   run.c       the order of things: load, open, wait for robots, play, see everyone off
 *   run_load.c  the scenario and the world, from the options or from a record
 *   run_joined.c  the algorithm, where robots describe it
 *   run_series.c  whether to resume the last of a folder's records, or to start the next */
#ifndef TOOLS_RUN_RUN_PRIVATE_H
#define TOOLS_RUN_RUN_PRIVATE_H

#include "coordinator/record/replay.h"
#include "coordinator/server/session.h"
#include "tools/engine/program.h"
#include "tools/run/metrics.h"
#include "tools/run/nursery.h"
#include "tools/run/run.h"
#include "tools/run/series.h"

typedef struct {
    const run_options *options;
    program_t *program;
    scenario_t scenario;
    session_t session; /* its world is NULL until the robots are placed */

    graph_t *graph;        /* of a new run */
    replay_t replay;       /* of a resumed one, which owns the graph and the world */
    uint64_t record_bytes; /* how much of its record is whole */

    series_t series;
    bool gave_up; /* no robot came, which is not the input's fault */

    backlog_t backlog;
    loop_t loop;
    gate_t *robots_gate, *observers_gate; /* where robots come from elsewhere, only the first */
    swarm_t *swarm;                       /* NULL on the in-process engine */
    nursery_t *nursery;
    metrics_t *metrics;
    VEC(char *) words; /* the options that observers are told */
    char robots_word[16];
} run_t;

/* Leaves the robots unplaced if they are to be as many as join. */
bool run_load_new(run_t *run, err_t *err);
/* `robots` is 0 for the placement's own count. */
bool run_place(run_t *run, uint32_t robots, err_t *err);
/* Starts a new run afresh from its placement, if it has one, once its algorithm is known. */
bool run_adopt_description(run_t *run, err_t *err);
/* Waits for the robots that come, and counts those that get a node. */
bool run_gather(run_t *run, uint32_t *joined, err_t *err);
/* Opens the record for writing on, and copies its entries to the session's backlog. It takes the
 * place of a new run that was loaded before, but keeps that run's program. */
bool run_load_record(run_t *run, const char *path, err_t *err);
/* Undoes the loading, even after a failure. */
void run_unload(run_t *run);

/* The swarm's `check_description`. The first that is sound, and suits the run, is the algorithm. */
bool run_check_description(void *context, const Wire__Hello *hello, err_t *err);
/* Returns at once unless the algorithm is still unknown. */
bool run_await_description(run_t *run, err_t *err);

/* Given a new run that is loaded, leaves the session with a recorder and a world. */
bool run_join_series(run_t *run, err_t *err);

#endif
