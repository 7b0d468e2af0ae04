/* What operators have asked of a run. The observers' socket brings their requests, at any time, and
 * the session obeys between rounds. */
#ifndef COORDINATOR_SERVER_STEERING_H
#define COORDINATOR_SERVER_STEERING_H

#include "coordinator/server/entrance.h"
#include "coordinator/server/interventions.h"

enum { LONGEST_DELAY_SECONDS = 3600 };

typedef struct {
    entrance_t entrance; /* it has the world */
    interventions_t interventions;
    robots_t to_lose;
    double round_delay; /* in seconds */
    bool paused;
    uint64_t pause_after; /* while it is paused, the last round that may be played */
    bool in_round;        /* the session sets it */
    double attended_at;   /* when an operator was last heard, on clock_seconds */
    uint64_t changes;
} steering_t;

void steering_clear(steering_t *steering);

/* These refuse with the reason. */
bool steering_steer(steering_t *steering, const Record__Steer *request, err_t *err);
bool steering_inject(steering_t *steering, const Record__Inject *request, Record__Reply *reply,
                     err_t *err);

/* Whether the next round must wait for an operator. */
bool steering_holds(const steering_t *steering);
/* Whether all that was asked has been carried out. */
bool steering_is_steady(const steering_t *steering);

uint64_t steering_edition(const steering_t *steering);
/* It holds until the steering changes. */
Record__Status *steering_status(const steering_t *steering, arena_t *arena);

#endif
