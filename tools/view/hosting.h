/* Tells a tape which host runs each robot. Hosts are numbered from 1 as their names first come up.
 *
 * A robot's steps show where it is. One that sleeps may be handed over unseen, so a live run's
 * roster is heeded too. */
#ifndef TOOLS_VIEW_HOSTING_H
#define TOOLS_VIEW_HOSTING_H

#include "proto/record.pb-c.h"
#include "tools/view/tape.h"

typedef struct {
    uint32_t taped, listed; /* its host on the tape, and in the latest roster that had it */
} hosted_t;

/* Zero it, and set the tape. */
typedef struct {
    tape_t *tape;
    json_t *numbers;      /* by name */
    VEC(hosted_t) robots; /* by ID */
    buffer_t changes;
} hosting_t;

/* Also for a tape that starts afresh. */
void hosting_clear(hosting_t *hosting);

/* 0 for NULL. A name that is new goes on the tape. */
uint32_t hosting_number(hosting_t *hosting, const char *name);

/* These note changes, which hosting_flush then tapes as those of the latest frame. */
void hosting_see_move(hosting_t *hosting, disperse_id robot, const char *host);
void hosting_see_roster(hosting_t *hosting, const Record__Roster *roster, uint32_t robot_count);
void hosting_flush(hosting_t *hosting);

#endif
