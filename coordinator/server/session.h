/* A run from its first round to its last, with all that goes on beside the rounds: the record,
 * observers, newcomers, pacing and progress. */
#ifndef COORDINATOR_SERVER_SESSION_H
#define COORDINATOR_SERVER_SESSION_H

#include "coordinator/record/recorder.h"
#include "coordinator/server/observers.h"

typedef struct {
    const scenario_t *scenario;
    world_t *world; /* new, or as a record left it */
    engine_t *engine;
    loop_t *loop; /* NULL: a bare run, which shows no progress and minds no signal */
    entrance_t entrance;
    recorder_t *recorder; /* these three may be NULL */
    observers_t *observers;
    backlog_t *backlog;
    double round_delay;  /* in seconds */
    uint64_t max_rounds; /* 0 for the default */
    double run_seconds;  /* so far */
    bool concluded;      /* the latest entry is a result */

    arena_t scratch;
    double next_chores;
    uint64_t round_limit;
} session_t;

/* Writes the header. A resumed run has one already. */
bool session_begin(session_t *session, err_t *err);

/* Plays until the run ends; an open swarm, until the program is interrupted. */
result_t session_play(session_t *session);

/* Ends a run that could not start playing. */
result_t session_abort(session_t *session, const err_t *reason);

void session_clear(session_t *session);

#endif
