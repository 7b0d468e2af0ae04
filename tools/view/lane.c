#include "tools/view/lane.h"

#include "common/clock.h"
#include "common/log.h"
#include "common/signals.h"
#include "coordinator/server/session.h"
#include "tools/report.h"
#include "tools/view/members.h"
#include "tools/watch/roster.h"

#include <inttypes.h>

static const double ATTENDING_SECONDS = 0.5, SECONDS_TO_CATCH_UP = 2;

void lane_init(lane_t *lane, feed_t *feed, bool live, uint64_t most_steps) {
    *lane = (lane_t){feed};
    if (feed) feed->wants_roster = live;
    taping_init(&lane->taping, live, most_steps);
}

void lane_clear(lane_t *lane) {
    remote_close(&lane->remote);
    taping_clear(&lane->taping);
    command_clear(&lane->command);
    transcript_clear(&lane->transcript);
    feed_destroy(&lane->feed);
}

/* Reads one entry, and keeps what is needed to repeat the run. */
static feed_status read_entry(lane_t *lane, double deadline, err_t *err) {
    const taping_t *taping = &lane->taping;
    replay_t *replay = &lane->taping.traffic.replay;
    uint64_t starts = taping->starts;
    feed_status status = replay_next(replay, lane->feed, deadline, err);
    if (!lane->repeats || status == FEED_FAILED) return status;
    if (taping->starts != starts) {
        command_restart(&lane->command);
        transcript_restart(&lane->transcript);
    }
    if (taping->has_gap) transcript_stop(&lane->transcript, "the viewer missed rounds");
    if (status == FEED_ENTRY)
        transcript_add(&lane->transcript, replay->entry, replay->world->totals.rounds);
    /* A status that comes after the end is that of the next run. */
    if (taping->begun && !taping->ended)
        command_update(&lane->command, &replay->scenario, lane->feed->status);
    return status;
}

feed_status lane_read(lane_t *lane, double seconds, bool waits, err_t *err) {
    taping_t *taping = &lane->taping;
    const replay_t *replay = &taping->traffic.replay;
    feed_status status = FEED_IDLE;
    for (double deadline = clock_seconds() + seconds;
         !signals_caught() && clock_seconds() < deadline;) {
        status = read_entry(lane, waits ? MIN(deadline, clock_seconds() + 0.25) : 0, err);
        taping_tell_absence(taping, &lane->feed->absence);
        if (status == FEED_IDLE && lane->feed->roster)
            taping_heed_roster(taping, lane->feed->roster);
        if (status == FEED_END || status == FEED_FAILED || (status == FEED_IDLE && !waits)) break;
        if (!taping->live && replay->world && log_progress_due())
            log_progress(replay->world->robot_count - replay->world->with_status[DISPERSE_ROAMING],
                         replay->world->robot_count, "reading round %" PRIu64,
                         replay->world->totals.rounds);
    }
    if (waits || status != FEED_ENTRY) log_progress_clear();
    if (replay->world && (status == FEED_END || signals_caught()))
        taping_finish(taping, lane->feed);
    if (status == FEED_END) lane->feed->roster = NULL; /* Any later one is of the next run. */
    return status;
}

static bool has_failed(const replay_t *replay) {
    return replay->concluded && !replay->result.dispersed;
}

bool lane_is_over(const lane_t *lane) {
    return lane->taping.ended || has_failed(&lane->taping.traffic.replay);
}

static bool check_steerable(const lane_t *lane, err_t *err) {
    if (lane_is_over(lane))
        return FAIL(err, "the run has ended%s",
                    lane->most_robots || has_failed(&lane->taping.traffic.replay)
                        ? ""
                        : " and its swarm has closed; start it again, and add --open, or "
                          "DISPERSE_OPEN=yes under Compose, to keep it open");
    if (*lane->feed->absence.text) return FAIL(err, "%s", lane->feed->absence.text);
    return !lane->taping.begun || lane->feed->status || FAIL(err, REMOTE_TOO_OLD);
}

static bool check_injection(const lane_t *lane, uint64_t count, err_t *err) {
    const world_t *world = lane->taping.traffic.replay.world;
    const Record__Status *status = lane->feed->status;
    if (status && !lane->taping.traffic.replay.scenario.algorithm->takes_newcomers)
        return FAIL(err, "%s", status->why_no_injection);
    if (!check_steerable(lane, err)) return false;
    if (!world || !status) return FAIL(err, "the run has not started");
    if (*status->why_no_injection) return FAIL(err, "%s", status->why_no_injection);
    return !lane->most_robots ||
           MAX(world->robot_count, lane->last_injected) + count <= lane->most_robots ||
           FAIL(err, "too many robots: the limit is %u", lane->most_robots);
}

static const Record__Status *latest_status(const lane_t *lane) {
    const Record__Status *fed = lane->feed->status;
    bool is_ahead = lane->answer.edition > (fed ? fed->edition : 0) &&
                    clock_seconds() < lane->answered_at + SECONDS_TO_CATCH_UP;
    return is_ahead || !fed ? &lane->answer : fed;
}

/* NULL unless there is a coordinator, which may still be gathering robots for its run. */
static const Record__Roster *live_roster(const lane_t *lane) {
    return *lane->feed->absence.text ? NULL : lane->feed->roster;
}

/* A status is the fresher, but there is none before a run has started. */
static const char *waiting_for(const lane_t *lane) {
    const Record__Status *status = lane->feed->status;
    if (!live_roster(lane)) return "";
    if (status && *status->waiting_for && !lane_is_over(lane)) return status->waiting_for;
    return live_roster(lane)->waiting_for;
}

static const char *phase_of(const lane_t *lane) {
    if (!lane->taping.begun) return "starting";
    if (lane_is_over(lane)) return "ended";
    if (lane->taping.traffic.replay.concluded) return "dispersed";
    if (latest_status(lane)->paused) return "paused";
    if (!*waiting_for(lane)) return "running";
    const Record__Status *status = lane->feed->status;
    return status && status->state == RECORD__STATUS__STATE__STALLED ? "stalled" : "waiting";
}

json_t *lane_state(const lane_t *lane) {
    const replay_t *replay = &lane->taping.traffic.replay;
    const Record__Status *status = latest_status(lane);
    err_t no_injection = {""}, warning;
    check_injection(lane, 1, &no_injection);
    const char *command = lane->command.text ? lane->command.text : lane->command.given;
    json_t *notes = json_array();
    if (replay->world &&
        !session_check_hazards(replay->scenario.algorithm, replay->world->adversaries, &warning))
        json_array_append_new(notes, json_of_text(warning.text));
    const member_t members[] = {
        {"phase", json_string(phase_of(lane))},
        {"waitingFor", json_of_text(waiting_for(lane))},
        {"hosts", live_roster(lane) ? roster_json(live_roster(lane)) : NULL},
        {"paused", json_boolean(status->paused)},
        {"delay", json_real(status->round_delay * 1000)},
        {"error", json_of_text(has_failed(replay) ? replay->result.reason.text : "")},
        {"whyNoInject", json_of_text(no_injection.text)},
        {"notes", notes},
        {"command", command ? json_of_text(command) : NULL},
        {"commandIsGuessed", json_boolean(lane->command.is_guessed)},
        {"whyRecordIsShort", json_of_text(lane->transcript.why_short.text)},
    };
    return json_of_members(members, COUNT_OF(members));
}

void lane_attend(lane_t *lane) {
    if (clock_seconds() < lane->attended_at + ATTENDING_SECONDS || !lane->feed->status ||
        lane_is_over(lane))
        return;
    lane->attended_at = clock_seconds();
    remote_attend(&lane->remote);
}

static bool is_order(const json_t *order, const char *verb) {
    const char *given = json_string_value(json_object_get(order, "do"));
    return given && strcmp(given, verb) == 0;
}

/* A key that is missing has the fallback, unless that is negative. */
static bool read_number(const json_t *order, const char *key, json_int_t fallback, uint32_t *number,
                        err_t *err) {
    const json_t *given = json_object_get(order, key);
    json_int_t value = given ? -1 : fallback;
    if (json_is_integer(given)) value = json_integer_value(given);
    *number = (uint32_t)value;
    return (value >= 0 && value <= UINT32_MAX) || FAIL(err, "'%s' takes a whole number", key);
}

static bool read_name(const json_t *order, const char *key, char **name, err_t *err) {
    *name = (char *)json_string_value(json_object_get(order, key));
    return *name || FAIL(err, "'%s' takes a name", key);
}

static bool read_injection(const lane_t *lane, const json_t *order, node_t *node, uint32_t *count,
                           err_t *err) {
    return read_number(order, "node", -1, node, err) &&
           read_number(order, "count", 1, count, err) && check_injection(lane, *count, err) &&
           (*node < lane->taping.traffic.replay.graph->node_count ||
            FAIL(err, "there is no node %u", *node));
}

static bool read_steer(const json_t *order, Record__Steer *steer, err_t *err) {
    uint32_t rounds;
    if (is_order(order, "pause") || is_order(order, "resume")) {
        steer->action_case = RECORD__STEER__ACTION_PAUSED;
        steer->paused = is_order(order, "pause");
    } else if (is_order(order, "step")) {
        if (!read_number(order, "rounds", 1, &rounds, err)) return false;
        steer->action_case = RECORD__STEER__ACTION_STEP;
        steer->step = rounds;
    } else if (is_order(order, "pace") && json_is_number(json_object_get(order, "delay"))) {
        steer->action_case = RECORD__STEER__ACTION_ROUND_DELAY;
        steer->round_delay = json_number_value(json_object_get(order, "delay")) / 1000;
    } else if (is_order(order, "lose")) {
        steer->action_case = RECORD__STEER__ACTION_LOSE;
        return read_number(order, "robot", -1, &steer->lose, err);
    } else if (is_order(order, "drain")) {
        steer->action_case = RECORD__STEER__ACTION_DRAIN;
        return read_name(order, "host", &steer->drain, err);
    } else if (is_order(order, "revoke")) {
        steer->action_case = RECORD__STEER__ACTION_REVOKE;
        return read_name(order, "name", &steer->revoke, err);
    } else {
        return FAIL(
            err,
            "'do' takes pause, resume, step, pace with a delay, inject, lose, drain or revoke");
    }
    return true;
}

bool lane_check_order(const lane_t *lane, const json_t *order, err_t *err) {
    uint32_t node, count;
    if (is_order(order, "inject")) return read_injection(lane, order, &node, &count, err);
    /* Hosts are there before their run is, while the one before is still on show. */
    bool is_for_host = is_order(order, "drain") || is_order(order, "revoke");
    return read_steer(order, &(Record__Steer)RECORD__STEER__INIT, err) &&
           ((is_for_host && live_roster(lane)) || check_steerable(lane, err));
}

static bool inject(lane_t *lane, const json_t *order, err_t *err) {
    Record__Inject request = RECORD__INJECT__INIT;
    name_buffer_t name;
    node_t node;
    if (!read_injection(lane, order, &node, &request.count, err)) return false;
    request.node = (char *)graph_node_name(lane->taping.traffic.replay.graph, node, &name);
    request.at_once = true;
    const Record__Reply *reply = remote_inject(&lane->remote, &request, err);
    if (reply) lane->last_injected = reply->first_robot + request.count - 1;
    return reply != NULL;
}

bool lane_obey(lane_t *lane, const json_t *order, err_t *err) {
    if (is_order(order, "inject")) return inject(lane, order, err);
    Record__Steer steer = RECORD__STEER__INIT;
    const Record__Status *status =
        read_steer(order, &steer, err) ? remote_steer(&lane->remote, &steer, err) : NULL;
    if (!status) return false;
    lane->answer = (Record__Status){
        .edition = status->edition, .paused = status->paused, .round_delay = status->round_delay};
    lane->answered_at = clock_seconds();
    return true;
}
