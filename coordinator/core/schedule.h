/* Under a scheduler: who may step in the coming round, and the epochs so far.
 *
 * An epoch ends with the first round by which every living robot has been active since the last one
 * ended. A robot is *owed* until it has been active in the current epoch. */
#ifndef COORDINATOR_CORE_SCHEDULE_H
#define COORDINATOR_CORE_SCHEDULE_H

#include "coordinator/core/agenda.h"

typedef struct {
    uint64_t epochs; /* the last may be unfinished */
    robots_t active; /* ascending */
    VEC(bool) owed;  /* by ID. A robot that entered during the epoch lies beyond the end. */
    uint32_t owed_count;
} schedule_t;

void schedule_clear(schedule_t *schedule);

bool schedule_is_active(const schedule_t *schedule, disperse_id robot);

/* Whether the epoch that the coming round belongs to still waits for this living robot. */
static inline bool schedule_awaits(const schedule_t *schedule, disperse_id robot) {
    return !schedule->owed_count || (robot < schedule->owed.count && schedule->owed.items[robot]);
}

/* Counts a round of the active robots. `crowd_of` has `robot_count` + 1 entries, NULL for the lost.
 */
void schedule_count_round(schedule_t *schedule, crowd_t *const *crowd_of, uint32_t robot_count);
/* For a robot that is lost. */
void schedule_forget(schedule_t *schedule, disperse_id robot);

#endif
