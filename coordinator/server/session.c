#include "common/clock.h"
#include "common/log.h"
#include "coordinator/record/entry.h"
#include "coordinator/server/session_private.h"

#include <inttypes.h>
#include <math.h>

static const double CHORE_SECONDS = 0.02;
/* A look at the clock costs as much as a tenth of an in-process round. */
enum { IN_PROCESS_STEPS_PER_LOOK = 256 };

static bool has_readers(const session_t *session) {
    return session->recorder || session->backlog;
}

bool session_write(session_t *session, bytes_t entry, err_t *err) {
    session->concluded = false;
    if (session->backlog) backlog_add(session->backlog, entry);
    bool written = !session->recorder || recorder_add(session->recorder, entry, err);
    arena_reset(&session->scratch);
    return written;
}

bool session_flush(session_t *session, bool to_disk, err_t *err) {
    return !session->recorder || recorder_flush(session->recorder, to_disk, err);
}

bool session_begin(session_t *session, err_t *err) {
    if (!has_readers(session)) return true;
    return session_write(session, entry_of_header(&session->scratch, session->scenario), err) &&
           session_flush(session, false, err);
}

static void show_progress(const world_t *world) {
    uint32_t living = world->robot_count - world->lost_count;
    uint32_t placed = living - world->with_status[DISPERSE_ROAMING];
    log_progress(placed, living, "round %" PRIu64 ": %u of %u robots have a node",
                 world->totals.rounds, placed, living);
}

bool session_do_chores(session_t *session, double deadline, err_t *err) {
    double now = clock_seconds();
    if (now >= session->next_chores) {
        session->next_chores = now + CHORE_SECONDS;
        if (!session_flush(session, false, err)) return false;
        if (session->observers) observers_serve(session->observers);
        if (!session->concluded && !session->steering.paused && log_progress_due())
            show_progress(session->world);
    } else if (now >= deadline) {
        return true;
    }
    return loop_turn(session->loop, MIN(deadline, session->next_chores), err);
}

void session_set_round_limit(session_t *session, uint64_t from) {
    scenario_t scenario = *session->scenario;
    /* An operator's losses are as unplanned as those of --lose-gone. */
    scenario.adversary.lose_gone |= session->world->lost_count > scenario.most_lost;
    uint64_t allowance = scenario_round_limit(&scenario, session->world->robot_count);
    session->round_limit = session->max_rounds ? session->max_rounds : from + allowance;
}

/* The default limit counts epochs, and --max-rounds counts rounds. */
uint64_t session_last_round(const session_t *session) {
    return session->max_rounds ? session->max_rounds
                               : world_last_round(session->world, session->round_limit);
}

bool session_on_onset(void *context, const onset_t *onset, err_t *err) {
    session_t *session = context;
    bool acts = onset->lost.count || onset->graph || onset->schedules;
    if (acts && has_readers(session) &&
        !session_write(session, entry_of_onset(&session->scratch, onset), err))
        return false;
    if (session->steering.entrance.swarm) {
        FOR_EACH (robot, &onset->lost) swarm_close_seat(session->steering.entrance.swarm, *robot);
    }
    return true;
}

/* After a round has failed: if that was for processes that stayed gone, their robots are lost, and
 * the round is still to come. Steps are pure, so nothing remains of the first try. */
static bool lose_those_gone(session_t *session, err_t *err) {
    const world_t *world = session->world;
    onset_t onset = {world->totals.rounds + 1};
    if (session->steering.entrance.swarm)
        swarm_list_gone(session->steering.entrance.swarm, world, &onset.lost);
    FOR_EACH (robot, &onset.lost)
        log_note("robot %u is lost before round %" PRIu64 ", as its process stayed gone", *robot,
                 onset.round);
    bool goes_on = onset.lost.count && session_on_onset(session, &onset, err);
    if (goes_on) world_begin(session->world, &onset);
    onset_clear(&onset);
    return goes_on;
}

static bool restart_round(session_t *session) {
    session->round_given_up = false;
    swarm_restart_round(session->steering.entrance.swarm);
    return true;
}

bool session_check_hazards(const Wire__Algorithm *algorithm, uint32_t adversaries, err_t *warning) {
    if (!(adversaries & ~algorithm->survives)) return true;
    char *hazards = adversary_name_kinds(adversaries & ~algorithm->survives);
    err_set(warning,
            "%s does not declare that it survives %s, so it may fail; every robot steps in every "
            "round, and its bounds do not apply",
            algorithm->name, hazards);
    free(hazards);
    return false;
}

void session_note_hazards(const Wire__Algorithm *algorithm, uint32_t adversaries) {
    err_t warning;
    if (!session_check_hazards(algorithm, adversaries, &warning)) log_note("%s", warning.text);
}

bool session_raise_barrier(session_t *session, err_t *err) {
    barrier_destroy(&session->barrier);
    session->barrier =
        scenario_barrier(session->scenario, session->world, session->scenario->wake_all, err);
    if (session->barrier) barrier_listen(session->barrier, session_on_onset, session);
    return session->barrier != NULL;
}

/* The round after which the run must stop for a step's end or an intervention; else UINT64_MAX. */
static uint64_t next_stop(const steering_t *steering) {
    const intervention_t *next = interventions_next(&steering->interventions);
    return MIN(steering->paused ? steering->pause_after : UINT64_MAX,
               next ? next->round - 1 : UINT64_MAX);
}

/* The barrier skips rounds in which nobody is due, and would skip that stop with them. */
static bool would_skip(const session_t *session, uint64_t stop) {
    const world_t *world = session->world;
    return stop <= session_last_round(session) && stop > world->totals.rounds &&
           !world->adversaries && !session->scenario->wake_all &&
           agenda_next_round(world->agenda) > stop;
}

static bool play_round(session_t *session, err_t *err) {
    uint64_t played = session->world->totals.rounds;
    const round_t idle = {.number = next_stop(&session->steering)}, *round = &idle;
    if (would_skip(session, idle.number)) {
        if (!world_apply(session->world, &idle, err)) return false;
    } else {
        session->steering.in_round = true;
        bool whole =
            barrier_play(session->barrier, session->engine, session_last_round(session), err);
        session->steering.in_round = false;
        if (!whole)
            return session->round_given_up ? restart_round(session) : lose_those_gone(session, err);
        round = barrier_round(session->barrier);
    }
    if (!has_readers(session) || session->world->totals.rounds == played) return true;
    swarm_t *swarm = session->steering.entrance.swarm;
    bytes_t entry = entry_of_round(&session->scratch, round, swarm ? swarm_timing(swarm) : NULL);
    /* Beside a round trip a write is nothing, and a crash then loses no round. */
    return session_write(session, entry, err) &&
           (session->scenario->in_process || session_flush(session, false, err));
}

static bool is_hurried(const session_t *session) {
    return session->scenario->in_process && session->steering.round_delay == 0 &&
           !session->world->adversaries && next_stop(&session->steering) == UINT64_MAX;
}

static bool play_until_settled(session_t *session, err_t *err) {
    const world_t *world = session->world;
    if (session->loop && !session_pass_interval(session, false, err)) return false;
    for (uint64_t next_look = 0; !world_is_settled(world);) {
        if (!play_round(session, err)) return false;
        if (!session->loop || (world->totals.steps < next_look && is_hurried(session))) continue;
        next_look = world->totals.steps + IN_PROCESS_STEPS_PER_LOOK;
        if (!(world_is_settled(world) ? session_intervene(session, err)
                                      : session_pass_interval(session, true, err)))
            return false;
    }
    return world_check_dispersed(world, err);
}

static void conclude(session_t *session, result_t *result) {
    result_count(result, session->world);
    result->open = session->scenario->open;
    result->run_seconds = session->run_seconds;
    if (session->loop) log_progress_clear();
    if (!has_readers(session)) return;

    /* An earlier coordinator may have written this result, and died before it was on the disk. */
    err_t trouble;
    bool written = (session->concluded && result->dispersed) ||
                   session_write(session, entry_of_result(&session->scratch, result), &trouble);
    if (!written || !session_flush(session, true, &trouble)) {
        if (result->dispersed) result->reason = trouble;
        result->dispersed = false;
    }
    session->concluded = true;
}

static bool has_lingered(const session_t *session, double since) {
    const steering_t *steering = &session->steering;
    return session->linger > 0 && !steering->paused &&
           clock_seconds() >= MAX(since, steering->attended_at) + session->linger;
}

/* False if the wait ended without one. */
static bool await_intervention(session_t *session, result_t *result) {
    err_t until = {"Ctrl-C"}, interruption;
    if (session->linger > 0)
        err_set(&until, "no operator has been heard for %g s", session->linger);
    log_note("dispersed %s; open for `disperse inject`, until %s", result_phrase(result).text,
             until.text);
    for (double since = clock_seconds(); session->concluded;) {
        if (has_lingered(session, since) || !session_do_chores(session, HUGE_VAL, &interruption))
            return false;
        if ((result->dispersed = session_intervene(session, &result->reason))) continue;
        conclude(session, result);
        return false;
    }
    return true;
}

result_t session_play(session_t *session) {
    const world_t *world = session->world;
    session_set_round_limit(session,
                            session->steering.interventions.past.count ? world_epochs(world) : 0);
    result_t result = {0};
    session->playing = true;
    if (!session_raise_barrier(session, &result.reason))
        return session_abort(session, &result.reason);
    do {
        double start = clock_seconds();
        uint64_t played = world->totals.rounds;
        double seconds_before = session->run_seconds;
        result.dispersed = play_until_settled(session, &result.reason);
        session->run_seconds += clock_seconds() - start;
        if (world->totals.rounds == played) session->run_seconds = seconds_before;
        conclude(session, &result);
    } while (result.dispersed && session->scenario->open && await_intervention(session, &result));
    return result;
}

result_t session_abort(session_t *session, const err_t *reason) {
    result_t result = {.reason = *reason};
    conclude(session, &result);
    return result;
}

void session_clear(session_t *session) {
    arena_clear(&session->scratch);
    barrier_destroy(&session->barrier);
    steering_clear(&session->steering);
}
