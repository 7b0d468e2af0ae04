/* Turns a run's entries back into the messages that were sent, with their sizes on the wire.
 *
 * Entries hold only actions and broadcasts. Views come from the replayed world, and sizes from
 * encoding each message as the coordinator and the robots do. A round's events come in this order:
 * losses and the graph, who is active and who is not, wave 0's views and actions, the broadcasts,
 * the later waves, the news. A run may end after the losses and graph of a round. */
#ifndef TOOLS_WATCH_TRAFFIC_H
#define TOOLS_WATCH_TRAFFIC_H

#include "coordinator/record/replay.h"
#include "tools/watch/adversity.h"
#include "tools/watch/territory.h"

#include <inttypes.h>

/* What to tell the user on `skipped`, and on a second `started`. */
#define MISSED_ROUNDS                                                                              \
    "missed rounds %" PRIu64 " to %" PRIu64                                                        \
    ", which the coordinator no longer keeps (its --backlog)"
#define STREAM_RESTARTED "the coordinator has restarted, and its stream starts again"

typedef struct traffic traffic_t;

/* As in replay_listener_t, any may be NULL. */
typedef struct {
    void *context;
    void (*started)(void *context, const traffic_t *traffic);
    void (*saw)(void *context, const traffic_t *traffic, const event_t *event);
    void (*round_ended)(void *context, const traffic_t *traffic, const round_t *round);
    void (*skipped)(void *context, const traffic_t *traffic, uint64_t last_seen);
    void (*concluded)(void *context, const traffic_t *traffic);
    /* An operator's losses have been seen, and no round may follow for long. */
    void (*intervened)(void *context);
} traffic_listener_t;

struct traffic {
    traffic_listener_t listener;
    bool with_steps; /* tell of views and actions, which cost the most; may change at any time */
    replay_t replay; /* feed it with replay_next */
    territory_t territory;
    adversity_t adversity;
    uint64_t now; /* for news: when the round began or ended, as in a stamp */
    arena_t scratch;
};

void traffic_init(traffic_t *traffic, traffic_listener_t listener);
void traffic_clear(traffic_t *traffic);

/* As far as the run has been read. Its messages are the broadcasts, and the views and actions that
 * were told of. */
Record__Roster *traffic_roster(const traffic_t *traffic, arena_t *arena);

/* Tells of the active and inactive robots, as every round does. Use it for a skipped-to round. */
void traffic_call_roll(traffic_t *traffic, uint64_t round);

#endif
