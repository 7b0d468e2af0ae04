#include "coordinator/server/steering.h"

#include "common/clock.h"
#include "common/log.h"

const char *const steering_state_names[] = {"running", "paused", "settled", "waiting", "stalled"};

void steering_clear(steering_t *steering) {
    VEC_FREE(&steering->entrance.waiting);
    VEC_FREE(&steering->to_lose);
    interventions_clear(&steering->interventions);
}

static void set_paused(steering_t *steering, bool paused) {
    if (paused != steering->paused) log_note("%s by an operator", paused ? "paused" : "resumed");
    steering->paused = paused;
    steering->pause_after = steering_round(steering);
}

static bool step(steering_t *steering, uint64_t rounds, err_t *err) {
    if (!rounds || rounds > UINT32_MAX) return FAIL(err, "a step is 1 to %u rounds", UINT32_MAX);
    if (!steering->paused) set_paused(steering, true);
    steering->pause_after = MAX(steering->pause_after, steering_round(steering)) + rounds;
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
    if (robot > world->robot_count &&
        robot - world->robot_count <= steering->entrance.waiting.count)
        return entrance_withdraw(&steering->entrance, robot, err);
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

static bool drain(steering_t *steering, const char *name, err_t *err) {
    swarm_t *swarm = steering->entrance.swarm;
    return swarm ? swarm_drain(swarm, name, err) : FAIL(err, "a run in process has no hosts");
}

static bool revoke_invitation(steering_t *steering, credentials_t *credentials, const char *name,
                              err_t *err) {
    bool revoked = credentials_revoke(credentials, name, err);
    if (revoked) log_note("the invitation of %s is revoked by an operator", name);
    if (steering->entrance.swarm) swarm_dismiss_uninvited(steering->entrance.swarm);
    entrance_withdraw_uninvited(&steering->entrance);
    return revoked;
}

static bool check_started(const steering_t *steering, err_t *err) {
    return steering_has_run(steering) || FAIL(err, "the run has not started");
}

bool steering_steer(steering_t *steering, const Record__Steer *request, credentials_t *credentials,
                    err_t *err) {
    steering->attended_at = clock_seconds();
    steering->changes += request->action_case != RECORD__STEER__ACTION__NOT_SET;
    switch (request->action_case) {
    case RECORD__STEER__ACTION_PAUSED:
        set_paused(steering, request->paused);
        return true;
    case RECORD__STEER__ACTION_STEP:
        return check_started(steering, err) && step(steering, request->step, err);
    case RECORD__STEER__ACTION_ROUND_DELAY:
        return set_pace(steering, request->round_delay, err);
    case RECORD__STEER__ACTION_LOSE:
        return check_started(steering, err) && lose(steering, request->lose, err);
    case RECORD__STEER__ACTION_DRAIN:
        return drain(steering, request->drain, err);
    case RECORD__STEER__ACTION_REVOKE:
        return revoke_invitation(steering, credentials, request->revoke, err);
    default:
        return !request->base.n_unknown_fields ||
               FAIL(err, "the coordinator is of an earlier release, and cannot do that");
    }
}

bool steering_inject(steering_t *steering, const Record__Inject *request, const invitee_t *sender,
                     Record__Reply *reply, err_t *err) {
    steering->attended_at = clock_seconds();
    steering->changes++;
    return check_started(steering, err) &&
           entrance_answer(&steering->entrance, request, sender, reply, err);
}

uint64_t steering_round(const steering_t *steering) {
    return steering_has_run(steering) ? steering->entrance.world->totals.rounds : 0;
}

static bool is_settled(const steering_t *steering) {
    return steering_has_run(steering) && world_is_settled(steering->entrance.world);
}

bool steering_holds(const steering_t *steering) {
    return steering->paused && steering_round(steering) >= steering->pause_after;
}

/* A pause holds in a round that has stalled too, as the round's end may be far off. */
bool steering_is_steady(const steering_t *steering, const Record__Steer *request) {
    const swarm_t *swarm = steering->entrance.swarm;
    switch (request->action_case) {
    case RECORD__STEER__ACTION_LOSE:
        return !world_has(steering->entrance.world, request->lose);
    case RECORD__STEER__ACTION_DRAIN:
        return !swarm_has_leavers(swarm);
    case RECORD__STEER__ACTION_PAUSED:
    case RECORD__STEER__ACTION_STEP:
        return !steering->paused || is_settled(steering) ||
               (steering_holds(steering) &&
                (!steering->in_round || (swarm && swarm_is_stalled(swarm))));
    default:
        return true;
    }
}

bool steering_check_done(const steering_t *steering, const Record__Steer *request,
                         uint64_t asked_after, err_t *err) {
    if (request->action_case == RECORD__STEER__ACTION_LOSE &&
        !steering_is_steady(steering, request))
        return FAIL(err, "the run ended before robot %u could be lost", request->lose);
    return request->action_case != RECORD__STEER__ACTION_STEP || is_settled(steering) ||
           steering_round(steering) > asked_after ||
           FAIL(err, "the run ended before it could play another round");
}

static Record__Status__State find_state(const steering_t *steering, err_t *wait) {
    const entrance_t *entrance = &steering->entrance;
    Record__Status__State state =
        entrance->swarm ? swarm_describe_wait(entrance->swarm, is_settled(steering), wait)
                        : RECORD__STATUS__STATE__RUNNING;
    if (state != RECORD__STATUS__STATE__RUNNING) return state;
    if (steering->awaited) {
        err_set(wait, "waiting for %s", steering->awaited);
    } else if (entrance->waiting.count && is_settled(steering)) {
        err_set(wait,
                "waiting for a process for robot %u to enter with: start disperse-robot, or "
                "withdraw it with `disperse steer lose`",
                entrance->world->robot_count + 1);
    } else if (steering->paused) {
        return RECORD__STATUS__STATE__PAUSED;
    } else {
        return is_settled(steering) ? RECORD__STATUS__STATE__SETTLED : state;
    }
    return RECORD__STATUS__STATE__WAITING;
}

void steering_look(steering_t *steering) {
    err_t wait = {""};
    Record__Status__State state = find_state(steering, &wait);
    steering->changes +=
        state != steering->state || strcmp(wait.text, steering->waiting_for.text) != 0;
    steering->state = state;
    steering->waiting_for = wait;
}

uint64_t steering_edition(const steering_t *steering) {
    return 2 + steering->changes + steering->interventions.past.count;
}

Record__Status *steering_status(steering_t *steering, arena_t *arena) {
    steering_look(steering);
    Record__Status *status = codec_new(arena, &record__status__descriptor);
    err_t refusal;
    if (!check_started(steering, &refusal) || !entrance_check(&steering->entrance, 1, &refusal))
        status->why_no_injection = arena_string(arena, refusal.text);
    status->edition = steering_edition(steering);
    status->paused = steering->paused;
    status->round_delay = steering->round_delay;
    status->interventions = steering->interventions.past.items;
    status->n_interventions = steering->interventions.past.count;
    status->round = steering_round(steering);
    status->settled = is_settled(steering);
    status->state = steering->state;
    status->waiting_for = steering->waiting_for.text;
    status->options = steering->options;
    status->n_options = steering->option_count;
    return status;
}

Record__Roster *steering_roster(steering_t *steering, arena_t *arena) {
    swarm_t *swarm = steering->entrance.swarm;
    Record__Roster *roster =
        swarm ? swarm_roster(swarm, arena) : codec_new(arena, &record__roster__descriptor);
    steering_look(steering);
    roster->waiting_for = steering->waiting_for.text;
    return roster;
}
