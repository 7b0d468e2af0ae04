#include "coordinator/core/schedule.h"

void schedule_clear(schedule_t *schedule) {
    VEC_FREE(&schedule->active);
    VEC_FREE(&schedule->owed);
}

static disperse_id *find_active(const schedule_t *schedule, disperse_id robot) {
    const robots_t *active = &schedule->active;
    return active->count ? bsearch(&robot, active->items, active->count, sizeof robot, compare_ids)
                         : NULL;
}

bool schedule_is_active(const schedule_t *schedule, disperse_id robot) {
    return find_active(schedule, robot) != NULL;
}

static void pay(schedule_t *schedule, disperse_id robot) {
    if (!schedule->owed_count || !schedule_awaits(schedule, robot)) return;
    schedule->owed.items[robot] = false;
    schedule->owed_count--;
}

void schedule_count_round(schedule_t *schedule, crowd_t *const *crowd_of, uint32_t robot_count) {
    if (!schedule->owed_count) {
        schedule->epochs++;
        VEC_RESIZE(&schedule->owed, (size_t)robot_count + 1);
        for (disperse_id robot = 0; robot <= robot_count; robot++)
            schedule->owed_count += schedule->owed.items[robot] = crowd_of[robot] != NULL;
    }
    FOR_EACH (robot, &schedule->active) pay(schedule, *robot);
}

void schedule_forget(schedule_t *schedule, disperse_id robot) {
    pay(schedule, robot);
    disperse_id *place = find_active(schedule, robot);
    if (!place) return;
    const disperse_id *end = schedule->active.items + --schedule->active.count;
    memmove(place, place + 1, (size_t)(end - place) * sizeof robot);
}
