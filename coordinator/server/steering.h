/* What operators have asked of a run. The observers' socket brings their requests, at any time, and
 * the session obeys between rounds. */
#ifndef COORDINATOR_SERVER_STEERING_H
#define COORDINATOR_SERVER_STEERING_H

#include "coordinator/server/entrance.h"
#include "coordinator/server/interventions.h"

enum { LONGEST_DELAY_SECONDS = 3600, STEERING_STATES = RECORD__STATUS__STATE__STALLED + 1 };

extern const char *const steering_state_names[STEERING_STATES];

typedef struct {
    entrance_t entrance; /* it has the world */
    interventions_t interventions;
    robots_t to_lose;
    double round_delay; /* in seconds */
    bool paused;
    uint64_t pause_after; /* while it is paused, the last round that may be played */
    bool in_round;        /* the session sets it */
    double attended_at;   /* when an operator was last heard, on clock_seconds */
    const char *awaited;  /* what the session waits for, beside the swarm's robots; or NULL */
    char **options;       /* for the Status */
    size_t option_count;

    uint64_t changes;
    Record__Status__State state; /* these two are as of the last steering_look */
    err_t waiting_for;
} steering_t;

void steering_clear(steering_t *steering);

static inline bool steering_has_run(const steering_t *steering) {
    return steering->entrance.world != NULL;
}

/* These refuse with the reason. */
bool steering_steer(steering_t *steering, const Record__Steer *request, credentials_t *credentials,
                    err_t *err);
bool steering_inject(steering_t *steering, const Record__Inject *request, const invitee_t *sender,
                     Record__Reply *reply, err_t *err);

/* Whether the next round must wait for an operator. */
bool steering_holds(const steering_t *steering);
/* Whether a request that was accepted has been carried out. These two read none of its texts. */
bool steering_is_steady(const steering_t *steering, const Record__Steer *request);

/* Once the run has ended: fails if it did so before this request, made after round `asked_after`,
 * was carried out. */
bool steering_check_done(const steering_t *steering, const Record__Steer *request,
                         uint64_t asked_after, err_t *err);
/* The last round that was played. */
uint64_t steering_round(const steering_t *steering);

/* Finds out what the run is doing, which may make a new edition. */
void steering_look(steering_t *steering);
uint64_t steering_edition(const steering_t *steering);
/* These look first. They hold until the steering changes. */
Record__Status *steering_status(steering_t *steering, arena_t *arena);
Record__Roster *steering_roster(steering_t *steering, arena_t *arena);

#endif
