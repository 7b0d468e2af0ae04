/* A shortcut for Graph_Disperse_DFS, which saves steps and changes no move.
 *
 * A winner's group stops for every Collect and goes on after it, and each time every robot of the
 * group would step, only to change its state. So just the two lowest IDs do: the leader, and the
 * deputy, who stays at home. The others are passengers. They keep the state SUBSUMED, follow the
 * deputy asleep, and count as growing whenever they have just moved. */
#ifndef ROBOT_ALGORITHMS_PASSENGERS_H
#define ROBOT_ALGORITHMS_PASSENGERS_H

#include "dfs.h"

#include <sys/param.h>

/* A robot's state as the paper has it. */
static inline disperse_word state_of(const memory_t *robot, disperse_port entry_port) {
    return robot->state == SUBSUMED && entry_port ? GROW : robot->state;
}

/* It has stopped for its own group's Collect, so that going on would change only its state. */
static inline bool waits_for_its_leader(const memory_t *robot) {
    return robot->state == SUBSUMED && robot->cid_old == robot->cid &&
           robot->tid_grow == robot->cid;
}

static inline disperse_id second_lowest(const disperse_crowd *crowd) {
    return crowd->ranges[0].last > crowd->lowest ? crowd->lowest + 1 : crowd->ranges[1].first;
}

/* Of the stepping robot's group; UINT32_MAX if the leader has nobody to leave at home. */
static inline disperse_id find_deputy(const disperse_view *view) {
    const memory_t *own = view->memory;
    disperse_id deputy = UINT32_MAX;
    bool past_the_leader = false;
    DISPERSE_FOR_EACH_CROWD (crowd, view) {
        const memory_t *mate = crowd->memory;
        if (mate->tid_grow != own->tid_grow || mate->state == COLLECT || mate->state == SETTLED)
            continue;
        if (past_the_leader || mate->state == SUBSUMED) return MIN(deputy, crowd->lowest);
        past_the_leader = true;
        if (crowd->count > 1) deputy = second_lowest(crowd);
    }
    return deputy;
}

/* Whom the leader wakes as Grow resumes: a range that covers its robots but the passengers. */
static inline disperse_range all_but_passengers(const disperse_view *view) {
    if (view->no_shortcuts) return DISPERSE_EVERYONE;
    const memory_t *own = view->memory;
    disperse_range woken = {1, find_deputy(view)};
    DISPERSE_FOR_EACH_CROWD (crowd, view) {
        const memory_t *mate = crowd->memory;
        if (mate->cid == own->cid && mate->state != SETTLED && !waits_for_its_leader(mate))
            woken.last = MAX(woken.last, crowd->highest);
    }
    return woken;
}

/* Once its step is worked out, a passenger takes back its state and follows the deputy. */
static inline void perhaps_ride(const disperse_view *view, disperse_action *action) {
    memory_t *me = action->memory;
    bool rides_on = me->state == GROW && action->port && waits_for_its_leader(view->memory);
    if (view->no_shortcuts || (!rides_on && !waits_for_its_leader(me))) return;
    disperse_id deputy = find_deputy(view);
    if (view->id <= deputy) return;
    me->state = SUBSUMED;
    action->order.follow = deputy;
}

#endif
