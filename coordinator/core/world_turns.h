/* For the world's own files: which of a round's turns count, and whether they keep the rules. */
#ifndef COORDINATOR_CORE_WORLD_TURNS_H
#define COORDINATOR_CORE_WORLD_TURNS_H

#include "coordinator/core/world.h"

/* Under a scheduler nobody follows, and a robot that moved must step to forget its entry port. */
static inline bool order_stands(const world_t *world, const turn_t *turn) {
    if (world_is_scheduled(world) && (turn->port || turn->order.follow)) return false;
    return (turn->order.sleep || turn->order.follow) && world_keeps_orders(world);
}

/* By its own turn, or by that of the robot at the head of its chain of followers. */
static inline disperse_port port_taken_by(const world_t *world, disperse_id robot) {
    for (uint32_t links = 0; world_has(world, robot) && links < world->robot_count; links++) {
        const turn_t *turn = world->last_turn_of.items[robot];
        if (turn) return turn->port;
        robot = world->crowd_of.items[robot]->likeness.order.follow;
    }
    return 0;
}

#endif
