/* Which robot holds which node, for which group, and where groups collide. It knows no algorithm:
 * only statuses, and the fields that are declared as the group and the parent port.
 *
 * Two groups collide, once, when they first hold the same node, or when a robot of one first goes
 * over to the other on a node where the other is. Passing through is no collision. */
#ifndef TOOLS_WATCH_TERRITORY_H
#define TOOLS_WATCH_TERRITORY_H

#include "tools/watch/event.h"

#include <czmq.h>

#define NO_NODE UINT32_MAX

typedef struct {
    disperse_status status;
    disperse_word group;  /* 0 is none */
    node_t home;          /* the node that it holds, even while away on an errand; or NO_NODE */
    disperse_port parent; /* 0, or a port, which `home` need not have in every round */
    bool home_is_guess;   /* it was placed in rounds that the observer missed */
} standing_t;

typedef struct {
    size_t group_field, parent_field; /* SIZE_MAX where the algorithm has none */
    VEC(standing_t) of;               /* by robot */
    zhash_t *collided;                /* pairs of groups */

    /* What the latest round did. */
    VEC(disperse_id) changed;
    VEC(event_t) news;
} territory_t;

/* Starts afresh from a world whose past is unknown. */
void territory_survey(territory_t *territory, const Wire__Algorithm *algorithm,
                      const world_t *world);
void territory_clear(territory_t *territory);

void territory_add_robot(territory_t *territory);
void territory_lose_robot(territory_t *territory, disperse_id robot);

/* Every round takes these in turn. The world changes between the last two. */
void territory_begin_round(territory_t *territory);
void territory_see_action(territory_t *territory, const world_t *world, const event_t *action);
void territory_end_round(territory_t *territory, const world_t *world);

#endif
