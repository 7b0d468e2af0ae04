#include "coordinator/server/session.h"

#include "common/clock.h"
#include "common/log.h"
#include "coordinator/record/entry.h"

#include <inttypes.h>

static const double CHORE_SECONDS = 0.02;
/* A look at the clock costs as much as a tenth of an in-process round. */
enum { IN_PROCESS_STEPS_PER_LOOK = 256 };

static bool has_readers(const session_t *session) {
    return session->recorder || session->backlog;
}

static bool write_entry(session_t *session, bytes_t entry, err_t *err) {
    session->concluded = false;
    if (session->backlog) backlog_add(session->backlog, entry);
    bool written = !session->recorder || recorder_add(session->recorder, entry, err);
    arena_reset(&session->scratch);
    return written;
}

static bool flush(session_t *session, bool to_disk, err_t *err) {
    return !session->recorder || recorder_flush(session->recorder, to_disk, err);
}

bool session_begin(session_t *session, err_t *err) {
    if (!has_readers(session)) return true;
    return write_entry(session, entry_of_header(&session->scratch, session->scenario), err) &&
           flush(session, false, err);
}

static void show_progress(const world_t *world) {
    uint32_t living = world->robot_count - world->lost_count;
    uint32_t placed = living - world->with_status[DISPERSE_ROAMING];
    log_progress(placed, living, "round %" PRIu64 ": %u of %u robots have a node",
                 world->totals.rounds, placed, living);
}

/* All that is not a round, once it is due. Waits for events until `deadline` at most. */
static bool do_chores(session_t *session, double deadline, err_t *err) {
    double now = clock_seconds();
    if (now >= session->next_chores) {
        session->next_chores = now + CHORE_SECONDS;
        if (!flush(session, false, err)) return false;
        if (session->observers) observers_serve(session->observers);
        if (!session->concluded && log_progress_due()) show_progress(session->world);
    } else if (now >= deadline) {
        return true;
    }
    return loop_turn(session->loop, MIN(deadline, session->next_chores), err);
}

static void set_round_limit(session_t *session, uint64_t from) {
    uint64_t allowance = scenario_round_limit(session->scenario, session->world->robot_count);
    session->round_limit = session->max_rounds ? session->max_rounds : from + allowance;
}

/* The default limit counts epochs, and --max-rounds counts rounds. */
static uint64_t last_round(const session_t *session) {
    return session->max_rounds ? session->max_rounds
                               : world_last_round(session->world, session->round_limit);
}

static bool admit_newcomers(session_t *session, err_t *err) {
    world_t *world = session->world;
    for (node_t node; entrance_take(&session->entrance, &node);) {
        disperse_id robot = world_inject(world, node);
        name_buffer_t name;
        log_note("robot %u enters on node %s after round %" PRIu64, robot,
                 graph_node_name(world->given_graph, node, &name), world->totals.rounds);
        set_round_limit(session, world_epochs(world));
        if (!write_entry(session, entry_of_injection(&session->scratch, robot, node), err))
            return false;
    }
    return true;
}

static bool on_onset(void *context, const onset_t *onset, err_t *err) {
    session_t *session = context;
    bool acts = onset->lost.count || onset->graph || onset->schedules;
    if (acts && has_readers(session) &&
        !write_entry(session, entry_of_onset(&session->scratch, onset), err))
        return false;
    if (session->entrance.swarm) {
        FOR_EACH (robot, &onset->lost) swarm_close_seat(session->entrance.swarm, *robot);
    }
    return true;
}

/* After a round has failed: if that was for processes that stayed gone, their robots are lost, and
 * the round is still to come. Steps are pure, so nothing remains of the first try. */
static bool lose_those_gone(session_t *session, err_t *err) {
    const world_t *world = session->world;
    onset_t onset = {world->totals.rounds + 1};
    if (session->entrance.swarm) swarm_list_gone(session->entrance.swarm, world, &onset.lost);
    FOR_EACH (robot, &onset.lost)
        log_note("robot %u is lost before round %" PRIu64 ", as its process stayed gone", *robot,
                 onset.round);
    bool goes_on = onset.lost.count && on_onset(session, &onset, err);
    if (goes_on) world_begin(session->world, &onset);
    onset_clear(&onset);
    return goes_on;
}

static bool play_round(session_t *session, barrier_t *barrier, err_t *err) {
    uint64_t played = session->world->totals.rounds;
    if (!barrier_play(barrier, session->engine, last_round(session), err))
        return lose_those_gone(session, err);
    if (!has_readers(session) || session->world->totals.rounds == played) return true;
    /* Beside a round trip a write is nothing, and a crash then loses no round. */
    return write_entry(session, entry_of_round(&session->scratch, barrier_round(barrier)), err) &&
           (session->scenario->in_process || flush(session, false, err));
}

static bool pause_between_rounds(session_t *session, err_t *err) {
    double end = session->round_delay > 0 ? clock_seconds() + session->round_delay : 0;
    do {
        if (!do_chores(session, end, err)) return false;
    } while (end > 0 && clock_seconds() < end);
    return true;
}

static bool play_until_settled(session_t *session, barrier_t *barrier, err_t *err) {
    const world_t *world = session->world;
    bool hurried =
        session->scenario->in_process && session->round_delay == 0 && !world->adversaries;
    for (uint64_t next_look = 0; !world_is_settled(world);) {
        uint64_t played = world->totals.rounds;
        if (!play_round(session, barrier, err)) return false;
        if (world_is_settled(world) || world->totals.rounds == played || !session->loop) continue;
        if (hurried && world->totals.steps < next_look) continue;
        next_look = world->totals.steps + IN_PROCESS_STEPS_PER_LOOK;
        if (!pause_between_rounds(session, err) || !admit_newcomers(session, err)) return false;
    }
    return world_check_dispersed(world, err);
}

static void conclude(session_t *session, result_t *result) {
    result_count(result, session->world);
    result->open = session->scenario->open;
    result->run_seconds = session->run_seconds;
    if (session->loop) log_progress_clear();
    if (!has_readers(session) || (session->concluded && result->dispersed)) return;

    err_t trouble;
    if (!write_entry(session, entry_of_result(&session->scratch, result), &trouble) ||
        !flush(session, true, &trouble)) {
        if (result->dispersed) result->reason = trouble;
        result->dispersed = false;
    }
    session->concluded = true;
}

/* False if the wait ended without one. */
static bool await_newcomer(session_t *session, result_t *result) {
    log_note("dispersed %s; open for `disperse inject`, until Ctrl-C", result_phrase(result).text);
    err_t interruption;
    while (world_is_settled(session->world)) {
        if (!do_chores(session, clock_seconds() + 1, &interruption)) return false;
        result->dispersed = admit_newcomers(session, &result->reason);
    }
    return result->dispersed;
}

result_t session_play(session_t *session) {
    const world_t *world = session->world;
    bool has_newcomers = world->robot_count > session->scenario->placement.robot_count;
    set_round_limit(session, has_newcomers ? world_epochs(world) : 0);
    result_t result = {0};
    barrier_t *barrier = scenario_barrier(session->scenario, session->world,
                                          session->scenario->wake_all, &result.reason);
    if (!barrier) return session_abort(session, &result.reason);
    barrier_listen(barrier, on_onset, session);
    do {
        double start = clock_seconds();
        bool has_work = !world_is_settled(world);
        result.dispersed = play_until_settled(session, barrier, &result.reason);
        if (has_work) session->run_seconds += clock_seconds() - start;
        conclude(session, &result);
    } while (result.dispersed && session->scenario->open && await_newcomer(session, &result));
    barrier_destroy(&barrier);
    return result;
}

result_t session_abort(session_t *session, const err_t *reason) {
    result_t result = {.reason = *reason};
    conclude(session, &result);
    return result;
}

void session_clear(session_t *session) {
    arena_clear(&session->scratch);
    VEC_FREE(&session->entrance.waiting);
}
