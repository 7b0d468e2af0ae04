#include "tests/simulation/swarm/record.h"

#include "coordinator/record/replay.h"
#include "tests/simulation/kernel/trace.h"
#include "tools/commands/commands.h"

#include <inttypes.h>
#include <unistd.h>

#define SIDE_ADDRESS "tcp://127.0.0.1:7500"

static void find_latest(const lab_t *lab, record_summary *summary) {
    snprintf(summary->path, sizeof summary->path, "run-%u.rec", lab->run);
    char path[sizeof summary->path];
    for (unsigned number = 1; lab->plan.series; number++) {
        snprintf(path, sizeof path, "runs/run-%u.rec", number);
        if (access(path, F_OK) != 0) return;
        memcpy(summary->path, path, sizeof path);
    }
}

static void note_losses(void *context, const replay_t *replay, const onset_t *onset) {
    record_summary *summary = context;
    FOR_EACH (robot, &onset->lost) {
        summary->lost |= 1ULL << *robot;
        summary->lost_the_gone |= !onset->by_operator && replay->scenario.adversary.lose_gone;
        words_add(&summary->events, "--intervene lose:%u@%" PRIu64, *robot, onset->round);
    }
}

static void check_limit(const replay_t *replay, const lab_invitation *invitation) {
    unsigned living = 0;
    for (disperse_id robot = 1; invitation->limit && robot <= replay->world->robot_count; robot++) {
        const newcomer_t *newcomer = replay_newcomer(replay, robot);
        living += newcomer && strcmp(newcomer->invitation, invitation->name) == 0 &&
                  world_has(replay->world, robot);
    }
    REQUIRE(living <= invitation->limit, "%s has injected beyond its limit", invitation->name);
}

static void note_injection(void *context, const replay_t *replay, disperse_id robot) {
    record_summary *summary = context;
    for (size_t i = 0; i < ROBOT_MACHINES; i++) check_limit(replay, &summary->lab->invitations[i]);
    words_add(&summary->events, "--intervene inject:%u@%" PRIu64,
              world_node_of(replay->world, robot), replay->world->totals.rounds + 1);
}

record_summary record_replay(const lab_t *lab) {
    record_summary summary = {lab};
    find_latest(lab, &summary);
    replay_t replay = {{&summary, .injected = note_injection, .before_onset = note_losses}};
    err_t err;
    feed_t *feed = feed_from_file(summary.path, &err);
    feed_status status = feed ? FEED_ENTRY : FEED_FAILED;
    while (status == FEED_ENTRY) status = replay_next(&replay, feed, 0, &err);
    summary.has_header = replay.world != NULL;
    if (summary.has_header) {
        REQUIRE(status == FEED_END, "the record does not replay: %s", err.text);
        summary.result = replay_result(&replay);
        summary.first_robots = replay.scenario.placement.robot_count;
    }
    feed_destroy(&feed);
    replay_clear(&replay);
    return summary;
}

static void check_same_result(const process_t *one, const process_t *other, const char *what) {
    static const char *const keys[] = {"dispersed", "digest", "rounds", "moves", "robots", "lost"};
    json_t *first = command_json(one), *second = command_json(other);
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        REQUIRE(json_equal(json_object_get(first, keys[i]), json_object_get(second, keys[i])),
                "%s has another result: see '%s'", what, keys[i]);
    json_decref(first);
    json_decref(second);
}

/* Returns the options that `steer status` then gives for repeating the run. */
static words_t check_resumes(lab_t *lab, const char *path) {
    process_t *resumed =
        command_start(&lab->server, &run_command,
                      "--resume %s --engine inproc --json --open --observe " SIDE_ADDRESS, path);
    process_sleep(MILLISECOND);
    json_t *status = command_json(command_succeed(
        command_start(&lab->server, &steer_command, "status --json --connect " SIDE_ADDRESS)));
    process_signal(resumed, SIGTERM);
    check_same_result(lab->coordinator, command_succeed(resumed), "the record, resumed,");

    words_t repeat = {""};
    const json_t *interventions = json_object_get(status, "interventions");
    for (size_t i = 0; i < json_array_size(interventions); i++)
        words_add(&repeat, "--intervene %s", json_string_value(json_array_get(interventions, i)));
    json_decref(status);
    return repeat;
}

totals_t record_check(lab_t *lab) {
    record_summary summary = record_replay(lab);
    REQUIRE(summary.result.dispersed, "%s lacks the run's end", summary.path);
    FOR_EACH (robot, &lab->confirmed)
        REQUIRE(summary.lost & 1ULL << *robot, "robot %u is not lost, as `steer` said", *robot);

    words_t repeat = check_resumes(lab, summary.path);
    if (summary.lost_the_gone) repeat = summary.events; /* `steer status` has only operators'. */
    process_t *in_process = command_start(&lab->server, &run_command,
                                          "--engine inproc --json --algorithm %s --robots %u%s%s",
                                          lab->plan.algorithm->base->name, summary.first_robots,
                                          lab->plan.scenario.text, repeat.text);
    check_same_result(lab->coordinator, command_succeed(in_process), "the run in process");
    return summary.result.totals;
}
