/* Writes a run's traffic to a tape, within what a browser can hold, and says what it leaves out. */
#ifndef TOOLS_VIEW_TAPING_H
#define TOOLS_VIEW_TAPING_H

#include "tools/view/hosting.h"
#include "tools/watch/traffic.h"

enum { DEFAULT_MOST_STEPS = 5000000, MOST_FRAMES = 2000000, MOST_TAPE_BYTES = 400 << 20 };

typedef struct {
    disperse_id robot;
    node_t node; /* NO_NODE if it was lost in rounds that the observer missed */
} loss_t;

typedef struct {
    tape_t tape;
    traffic_t traffic; /* feed its replay */
    hosting_t hosting;
    bool live;
    uint64_t most_steps; /* after these, no more views, actions and memories */
    uint64_t steps, frames;
    uint64_t starts;   /* how many headers it has met */
    bool full;         /* the tape has reached MOST_FRAMES or MOST_TAPE_BYTES */
    bool begun, ended; /* the run that is on the tape */
    bool has_gap;      /* it has missed some of that run's rounds */
    bool bounded;      /* the algorithm's bounds still apply */
    err_t absence;     /* what the page was last told of a missing coordinator */

    /* The frame that is being made. */
    VEC(node_t) collisions;
    VEC(loss_t) losses;
    buffer_t events, event, frame;
} taping_t;

void taping_init(taping_t *taping, bool live, uint64_t most_steps);
void taping_clear(taping_t *taping);

/* Tells the page how the run ended, and that no more will come of it. */
void taping_finish(taping_t *taping, const feed_t *feed);
/* Tells the page of robots that have changed hosts. Call it once a live run has been caught up. */
void taping_heed_roster(taping_t *taping, const Record__Roster *roster);
/* Tells the page why there is no coordinator, or with an empty text that there is one. */
void taping_tell_absence(taping_t *taping, const err_t *absence);

#endif
