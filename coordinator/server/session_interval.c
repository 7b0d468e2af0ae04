#include "common/clock.h"
#include "common/log.h"
#include "coordinator/record/entry.h"
#include "coordinator/server/session_private.h"

#include <inttypes.h>
#include <math.h>

static bool admit_newcomers(session_t *session, err_t *err) {
    world_t *world = session->world;
    for (newcomer_t newcomer; entrance_take(&session->steering.entrance, &newcomer);) {
        node_t node = newcomer.node;
        disperse_id robot = world_inject(world, node);
        interventions_note_injection(&session->steering.interventions, world, &newcomer);
        name_buffer_t name;
        log_note("robot %u enters on node %s after round %" PRIu64, robot,
                 graph_node_name(world->given_graph, node, &name), world->totals.rounds);
        session_set_round_limit(session, world_epochs(world));
        if (!session_write(session, entry_of_injection(&session->scratch, robot, &newcomer), err) ||
            !session_flush(session, false, err))
            return false;
    }
    return true;
}

/* A run that had no adversary has one from then on, though one that does nothing by itself. */
static bool lose_for_operator(session_t *session, disperse_id robot, err_t *err) {
    world_t *world = session->world;
    if (!world_has(world, robot)) return true; /* The adversary was quicker. */
    onset_t onset = {world->totals.rounds + 1, {&robot, 1}, .by_operator = true};
    log_note("robot %u is lost before round %" PRIu64 ", by an operator", robot, onset.round);
    session_note_hazards(session->scenario->algorithm, DISPERSE_LOSSES & ~world->adversaries);
    interventions_note_loss(&session->steering.interventions, world, robot);
    /* The operator is told that it is done, and the next round may be long in coming. */
    if (!session_on_onset(session, &onset, err) || !session_flush(session, false, err))
        return false;
    world_begin(world, &onset);
    session_set_round_limit(session, world_epochs(world));
    return session_raise_barrier(session, err);
}

static bool carry_out_losses(session_t *session, err_t *err) {
    robots_t *to_lose = &session->steering.to_lose;
    FOR_EACH (robot, to_lose)
        if (!lose_for_operator(session, *robot, err)) return false;
    to_lose->count = 0;
    return true;
}

/* The robot to be lost may be the very one that the run waits for. A round that has stalled is
 * given up, by failing its wave; steps are pure, so nothing remains of it. */
static bool mind_losses(void *context, err_t *err) {
    session_t *session = context;
    const swarm_t *swarm = session->steering.entrance.swarm;
    if (!session->playing) return carry_out_losses(session, err);
    if (!session->steering.to_lose.count || !swarm || !swarm_is_stalled(swarm)) return true;
    session->round_given_up = true;
    return FAIL(err, "the round was given up");
}

void session_attend(session_t *session) {
    loop_watch_time(session->loop, mind_losses, session);
}

static bool await_planned_robot(session_t *session, err_t *err) {
    double deadline = session->patience > 0 ? clock_seconds() + session->patience : HUGE_VAL;
    while (admit_newcomers(session, err)) {
        if (!entrance_has_planned(&session->steering.entrance)) return true;
        if (clock_seconds() >= deadline)
            return FAIL(err, "no process came for robot %u in %g s (--timeout)",
                        session->world->robot_count + 1, session->patience);
        if (!session_do_chores(session, deadline, err) || !carry_out_losses(session, err))
            return false;
    }
    return false;
}

static bool inject_as_planned(session_t *session, node_t node, err_t *err) {
    if (!entrance_reserve(&session->steering.entrance, node, err))
        return FAIL_IN(err, "--intervene");
    session->steering.awaited = "a process for a robot that --intervene injects";
    bool entered = await_planned_robot(session, err);
    session->steering.awaited = NULL;
    return entered;
}

/* Whether the adversary has acted for a round that is still to be played. Only losses may come in
 * between. If it leaves no robot with more to do, that round is called off. */
static bool round_has_begun(session_t *session) {
    const world_t *world = session->world;
    if (world_is_settled(world)) session->called_off = world->begun;
    return world->begun > MAX(world->totals.rounds, session->called_off);
}

/* Rounds stand still while all robots are settled, so the next of the plan then comes early. */
static bool is_due(session_t *session, const intervention_t *next) {
    const world_t *world = session->world;
    if (round_has_begun(session)) return next->late && next->round <= world->begun;
    return world_is_settled(world) || next->round <= interventions_coming_round(world);
}

static bool follow_plan(session_t *session, err_t *err) {
    interventions_t *interventions = &session->steering.interventions;
    for (const intervention_t *next;
         (next = interventions_next(interventions)) && is_due(session, next);) {
        if (next->late && !world_is_settled(session->world) &&
            !barrier_begin(session->barrier, session_last_round(session), err))
            return false;
        if (!(next->injects ? inject_as_planned : lose_for_operator)(session, next->subject, err))
            return false;
        if (next == interventions_next(interventions)) interventions->next++;
    }
    return true;
}

/* Room that was made while the swarm was filling is taken after the first round. */
static bool admits_newcomers(const steering_t *steering) {
    return steering->paused || steering->entrance.world->totals.rounds;
}

bool session_intervene(session_t *session, err_t *err) {
    steering_t *steering = &session->steering;
    if (world_is_settled(session->world)) steering->pause_after = session->world->totals.rounds;
    if (steering->entrance.swarm) swarm_hand_over(steering->entrance.swarm);
    if (!carry_out_losses(session, err)) return false;
    bool admits = !round_has_begun(session) && admits_newcomers(steering);
    return (!admits || admit_newcomers(session, err)) && follow_plan(session, err);
}

/* A step is not paced. Newcomers whose processes are on the way are waited for, so that they enter
 * in the round in which they were asked for. 0 is at once. */
static double next_round_at(const steering_t *steering, double last_round_at) {
    const swarm_t *swarm = steering->entrance.swarm;
    if (steering_holds(steering) || (swarm && swarm_awaits_successors(swarm))) return HUGE_VAL;
    bool paced = last_round_at > 0 && !steering->paused;
    return MAX(paced ? last_round_at + steering->round_delay : 0,
               admits_newcomers(steering) ? steering->entrance.expected_by : 0);
}

bool session_pass_interval(session_t *session, bool paced, err_t *err) {
    const steering_t *steering = &session->steering;
    double last_round_at = paced && steering->round_delay > 0 ? clock_seconds() : 0, deadline = 0;
    do {
        double paused_at = steering->paused ? clock_seconds() : 0;
        if (!session_do_chores(session, deadline, err) || !session_intervene(session, err))
            return false;
        if (paused_at > 0) session->run_seconds -= clock_seconds() - paused_at;
        deadline = next_round_at(steering, last_round_at);
    } while (deadline > 0 && !world_is_settled(session->world) && clock_seconds() < deadline);
    return true;
}
