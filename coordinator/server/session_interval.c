#include "common/clock.h"
#include "common/log.h"
#include "coordinator/record/entry.h"
#include "coordinator/server/session_private.h"

#include <inttypes.h>
#include <math.h>

static bool admit_newcomers(session_t *session, err_t *err) {
    world_t *world = session->world;
    for (node_t node; entrance_take(&session->steering.entrance, &node);) {
        disperse_id robot = world_inject(world, node);
        interventions_note(&session->steering.interventions, world, true, node);
        name_buffer_t name;
        log_note("robot %u enters on node %s after round %" PRIu64, robot,
                 graph_node_name(world->given_graph, node, &name), world->totals.rounds);
        session_set_round_limit(session, world_epochs(world));
        if (!session_write(session, entry_of_injection(&session->scratch, robot, node), err))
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
    interventions_note(&session->steering.interventions, world, false, robot);
    if (!session_on_onset(session, &onset, err)) return false;
    world_begin(world, &onset);
    session_set_round_limit(session, world_epochs(world));
    return session_raise_barrier(session, err);
}

static bool inject_as_planned(session_t *session, node_t node, err_t *err) {
    entrance_t *entrance = &session->steering.entrance;
    double deadline = session->patience > 0 ? clock_seconds() + session->patience : HUGE_VAL;
    if (!entrance_reserve(entrance, node, 1, err)) return FAIL_IN(err, "--intervene");
    while (admit_newcomers(session, err)) {
        if (!entrance->waiting.count) return true;
        if (clock_seconds() >= deadline)
            return FAIL(err, "no process came for robot %u in %g s (--timeout)",
                        session->world->robot_count + 1, session->patience);
        if (!session_do_chores(session, deadline, err)) return false;
    }
    return false;
}

/* Rounds stand still while all robots are settled, so the next of the plan then comes early. */
static bool follow_plan(session_t *session, err_t *err) {
    interventions_t *interventions = &session->steering.interventions;
    for (const intervention_t *next; (next = interventions_next(interventions));) {
        if (next->round > interventions_coming_round(session->world) &&
            !world_is_settled(session->world))
            break;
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
    const world_t *world = session->world;
    if (world_is_settled(world)) {
        session->called_off = world->begun;
        session->steering.pause_after = world->totals.rounds;
    }
    /* A round that was resumed after its onset comes first. */
    if (world->begun > MAX(world->totals.rounds, session->called_off)) return true;
    robots_t *to_lose = &session->steering.to_lose;
    FOR_EACH (robot, to_lose)
        if (!lose_for_operator(session, *robot, err)) return false;
    to_lose->count = 0;
    return (!admits_newcomers(&session->steering) || admit_newcomers(session, err)) &&
           follow_plan(session, err);
}

/* A step is not paced. Newcomers whose processes are on the way are waited for, so that they enter
 * in the round in which they were asked for. 0 is at once. */
static double next_round_at(const steering_t *steering, double last_round_at) {
    if (steering_holds(steering)) return HUGE_VAL;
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
