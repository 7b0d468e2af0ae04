#include "coordinator/server/steering.h"

#include "common/clock.h"
#include "common/log.h"

void steering_clear(steering_t *steering) {
    VEC_FREE(&steering->entrance.waiting);
    VEC_FREE(&steering->to_lose);
    interventions_clear(&steering->interventions);
}

static void set_paused(steering_t *steering, bool paused) {
    if (paused != steering->paused) log_note("%s by an operator", paused ? "paused" : "resumed");
    steering->paused = paused;
    steering->pause_after = steering->entrance.world->totals.rounds;
}

static bool step(steering_t *steering, uint64_t rounds, err_t *err) {
    if (!rounds || rounds > UINT32_MAX) return FAIL(err, "a step is 1 to %u rounds", UINT32_MAX);
    if (!steering->paused) set_paused(steering, true);
    steering->pause_after =
        MAX(steering->pause_after, steering->entrance.world->totals.rounds) + rounds;
    return true;
}

static bool set_pace(steering_t *steering, double delay, err_t *err) {
    if (!(delay >= 0 && delay <= LONGEST_DELAY_SECONDS))
        return FAIL(err, "the delay is 0 to %d ms", LONGEST_DELAY_SECONDS * 1000);
    steering->round_delay = delay;
    return true;
}

static bool lose(steering_t *steering, disperse_id robot, err_t *err) {
    const world_t *world = steering->entrance.world;
    if (!robot || robot > world->robot_count)
        return FAIL(err, "there is no robot %u; they are 1 to %u", robot, world->robot_count);
    bool gone = !world_has(world, robot);
    FOR_EACH (doomed, &steering->to_lose) gone |= *doomed == robot;
    if (gone) return FAIL(err, "robot %u is lost already", robot);
    if (world->lost_count + steering->to_lose.count + 1 >= world->robot_count)
        return FAIL(err, "robot %u is the last", robot);
    VEC_PUSH(&steering->to_lose, robot);
    return true;
}

bool steering_steer(steering_t *steering, const Record__Steer *request, err_t *err) {
    steering->attended_at = clock_seconds();
    steering->changes += request->action_case != RECORD__STEER__ACTION__NOT_SET;
    switch (request->action_case) {
    case RECORD__STEER__ACTION_PAUSED:
        set_paused(steering, request->paused);
        return true;
    case RECORD__STEER__ACTION_STEP:
        return step(steering, request->step, err);
    case RECORD__STEER__ACTION_ROUND_DELAY:
        return set_pace(steering, request->round_delay, err);
    case RECORD__STEER__ACTION_LOSE:
        return lose(steering, request->lose, err);
    default:
        return !request->base.n_unknown_fields ||
               FAIL(err, "the coordinator is of an earlier release, and cannot do that");
    }
}

bool steering_inject(steering_t *steering, const Record__Inject *request, Record__Reply *reply,
                     err_t *err) {
    steering->attended_at = clock_seconds();
    steering->changes++;
    return entrance_answer(&steering->entrance, request, reply, err);
}

bool steering_holds(const steering_t *steering) {
    return steering->paused && steering->entrance.world->totals.rounds >= steering->pause_after;
}

bool steering_is_steady(const steering_t *steering) {
    if (steering->to_lose.count) return false;
    return !steering->paused || world_is_settled(steering->entrance.world) ||
           (steering_holds(steering) && !steering->in_round);
}

uint64_t steering_edition(const steering_t *steering) {
    return 2 + steering->changes + steering->interventions.past.count;
}

Record__Status *steering_status(const steering_t *steering, arena_t *arena) {
    Record__Status *status = codec_new(arena, &record__status__descriptor);
    err_t *refusal = ARENA_ARRAY(arena, err_t, 1);
    if (!entrance_check(&steering->entrance, 1, refusal)) status->why_no_injection = refusal->text;
    status->edition = steering_edition(steering);
    status->paused = steering->paused;
    status->round_delay = steering->round_delay;
    status->interventions = steering->interventions.past.items;
    status->n_interventions = steering->interventions.past.count;
    status->round = steering->entrance.world->totals.rounds;
    status->settled = world_is_settled(steering->entrance.world);
    return status;
}
