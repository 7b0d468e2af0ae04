/* Rebuilds a run from its entries, which need not be trusted: every round passes the same checks as
 * when it was played. */
#ifndef COORDINATOR_RECORD_REPLAY_H
#define COORDINATOR_RECORD_REPLAY_H

#include "coordinator/record/entry.h"
#include "coordinator/record/feed.h"

typedef struct replay replay_t;

/* Any of these may be NULL. They are told only of entries that have passed their checks. */
typedef struct {
    void *context;
    /* A live stream starts again when its coordinator does; the old scenario is then gone. */
    void (*started)(void *context, const replay_t *replay);
    /* The world is as the robots saw it: world_look gives their views. The turns' `said` is NULL.
     */
    void (*before_round)(void *context, const replay_t *replay, const round_t *round);
    /* The world's `formed` and `moves` tell what changed. */
    void (*after_round)(void *context, const replay_t *replay, const round_t *round);
    void (*injected)(void *context, const replay_t *replay, disperse_id robot);
    /* A live observer missed the rounds after `last_seen`, and now has a whole new world. */
    void (*skipped)(void *context, const replay_t *replay, uint64_t last_seen);
    /* More may follow, if the run was resumed or stayed open. */
    void (*concluded)(void *context, const replay_t *replay);
    /* An adversary is about to act. The world is still as it was. */
    void (*before_onset)(void *context, const replay_t *replay, const onset_t *onset);
    void (*after_onset)(void *context, const replay_t *replay, const onset_t *onset);
} replay_listener_t;

/* Zero it, and set the listener. */
struct replay {
    replay_listener_t listener;
    scenario_t scenario;
    world_t *world; /* NULL before the header */
    bool concluded; /* the latest entry was a result */
    result_t result;
    timing_t timing;
    VEC(newcomer_t) newcomers; /* the robots that were seen to be injected, in order */
    bytes_t entry;             /* the latest from replay_next, until the next call */

    graph_t *graph;
    arena_t header_arena;
    onset_t onset;
    round_t round;
};

void replay_clear(replay_t *replay);

bool replay_entry(replay_t *replay, bytes_t entry, err_t *err);

/* Replays the feed's next entry, waiting for it until the deadline (on clock_seconds) at most. */
feed_status replay_next(replay_t *replay, feed_t *feed, double deadline, err_t *err);

/* The name of the host that last had the robot, until the next entry; or NULL. */
const char *replay_host_of(const replay_t *replay, disperse_id robot);
/* How a robot was injected; NULL if it was not. It is for a record, which has no snapshots. */
const newcomer_t *replay_newcomer(const replay_t *replay, disperse_id robot);

/* The result so far: if the run has not concluded, one that says so. */
result_t replay_result(const replay_t *replay);

#endif
