/* A run from its first round to its last, with all that goes on beside the rounds: the record,
 * observers, operators, pacing and progress. */
#ifndef COORDINATOR_SERVER_SESSION_H
#define COORDINATOR_SERVER_SESSION_H

#include "coordinator/record/recorder.h"
#include "coordinator/server/observers.h"

typedef struct {
    const scenario_t *scenario;
    world_t *world; /* new, or as a record left it */
    engine_t *engine;
    loop_t *loop;         /* NULL: a bare run, which shows no progress and minds no signal */
    steering_t steering;  /* its entrance needs filling in, unless the run is bare */
    recorder_t *recorder; /* these three may be NULL */
    observers_t *observers;
    backlog_t *backlog;
    double patience;     /* for a planned robot's process, in seconds; 0 is for ever */
    double linger;       /* how long an open swarm waits for an operator, likewise */
    uint64_t max_rounds; /* 0 for the default */
    double run_seconds;  /* so far */
    bool concluded;      /* the latest entry is a result */

    arena_t scratch;
    double next_chores;
    uint64_t round_limit;
    barrier_t *barrier;
    uint64_t called_off; /* the latest round that was begun, and then had no robot to play it */
    bool playing;        /* session_play has been called */
    bool round_given_up; /* for an operator's losses */
} session_t;

/* Writes the header. A resumed run has one already. */
bool session_begin(session_t *session, err_t *err);

/* From now on an operator's losses are carried out while the run waits for robots, too. */
void session_attend(session_t *session);

/* Plays until the run ends; an open swarm, until it has lingered or is interrupted. */
result_t session_play(session_t *session);

/* Ends a run that could not start playing. */
result_t session_abort(session_t *session, const err_t *reason);

/* These warn that the algorithm may fail under these adversaries, unless it declares them all. */
bool session_check_hazards(const Wire__Algorithm *algorithm, uint32_t adversaries, err_t *warning);
void session_note_hazards(const Wire__Algorithm *algorithm, uint32_t adversaries);

void session_clear(session_t *session);

#endif
