/* A run on show: where it comes from, its tape, and the line by which it is steered. */
#ifndef TOOLS_VIEW_LANE_H
#define TOOLS_VIEW_LANE_H

#include "tools/run/remote.h"
#include "tools/view/command.h"
#include "tools/view/taping.h"
#include "tools/view/transcript.h"

typedef struct {
    feed_t *feed;
    taping_t taping;
    bool repeats; /* set it to have the next two kept */
    command_t command;
    transcript_t transcript;
    remote_t remote;      /* prepared only where the lane may be steered */
    uint32_t most_robots; /* that injections may bring it to; 0 for no limit */
    uint32_t last_injected;
    double attended_at;
    Record__Status answer; /* the numbers of the latest reply, which the feed may still lack */
    double answered_at;
} lane_t;

/* Takes over the feed. */
void lane_init(lane_t *lane, feed_t *feed, bool live, uint64_t most_steps);
void lane_clear(lane_t *lane);

/* Tapes the run until it ends, fails, a signal comes, or some seconds have passed. Unless it
 * `waits`, it also returns as soon as a live run has nothing new. */
feed_status lane_read(lane_t *lane, double seconds, bool waits, err_t *err);

/* Whether it has ended for good. */
bool lane_is_over(const lane_t *lane);
/* What the page shows of a live run beside its tape. */
json_t *lane_state(const lane_t *lane);

/* Keeps a swarm that lingers open, if it is called every few seconds. */
void lane_attend(lane_t *lane);
/* An order is the body of the page's POST /steer. The first fails for most that the second would
 * fail for, and changes nothing. */
bool lane_check_order(const lane_t *lane, const json_t *order, err_t *err);
bool lane_obey(lane_t *lane, const json_t *order, err_t *err);

#endif
