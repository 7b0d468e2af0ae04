/* The adversary's deeds as events. However many robots and edges they concern, a round has one
 * event for the active robots, one for the inactive, and one for the graph. */
#ifndef TOOLS_WATCH_ADVERSITY_H
#define TOOLS_WATCH_ADVERSITY_H

#include "tools/watch/event.h"

/* What the latest event points to. Zero it. */
typedef struct {
    VEC(disperse_range) ranges;
    node_pairs_t removed, added;
} adversity_t;

void adversity_clear(adversity_t *adversity);

/* The living robots that are KIND_ACTIVE or KIND_INACTIVE in `round`, which is the world's last or
 * its next. False if there are none, or there is no scheduler. */
bool adversity_call_roll(adversity_t *adversity, const world_t *world, uint32_t kind,
                         uint64_t round, event_t *event);

/* How the onset is about to change the world's graph. False if every port stays as it is. */
bool adversity_compare_graphs(adversity_t *adversity, const world_t *world, const onset_t *onset,
                              event_t *event);

#endif
