#include "tests/simulation/swarm/keeper.h"

#include "tests/simulation/kernel/chance.h"
#include "tests/simulation/kernel/trace.h"
#include "tests/simulation/swarm/record.h"
#include "tests/simulation/swarm/referee.h"
#include "tools/commands/commands.h"

#include <errno.h>
#include <inttypes.h>
#include <unistd.h>

enum { LONGEST_RESTART = 4 * SECOND, DEATHS_OF_A_CRASH_LOOP = 5 };
/* For dead connections to be noticed, and for stuck processes to be replaced. */
#define TIME_TO_RECOVER (30 * SECOND)

static void start_coordinator(lab_t *lab, const record_summary *record) {
    const plan_t *plan = &lab->plan;
    words_t words = plan->service;
    words_add(&words, "--listen tcp://*:%d --json %s", CONTROL_PORT,
              plan->keys ? "--keys keys" : "--insecure");
    if (plan->open) words_add(&words, plan->lingers ? "--linger 2" : "--open");
    if (plan->lose_gone) words_add(&words, "--lose-gone");
    if (plan->paused && !lab->starts) words_add(&words, "--paused");
    if (plan->series) {
        words_add(&words, "--records runs");
    } else if (record->has_header) {
        words_add(&words, "--resume %s", record->path);
    } else {
        unlink(record->path);
        words_add(&words, "--record %s", record->path);
    }
    if (plan->series || !record->has_header) {
        words_add(&words, "--algorithm %s%s%s", plan->algorithm->base->name, plan->scenario.text,
                  plan->interventions.text);
        words_add(&words, plan->joined ? "--robots joined --gather 0.%u" : "--robots %u",
                  plan->robots);
    }
    lab->starts++;
    bool may_start_anew = plan->series && (plan->joined || record->result.dispersed);
    if (lab->starts == 1 || lab->lost_power || may_start_anew) lab->confirmed.count = 0;
    lab->interrupted = lab->lost_power = false;
    lab->last_whole_round = 0;
    lab->has_begun = record->result.totals.rounds && !plan->joined && !may_start_anew;
    referee_begin(lab);
    lab->coordinator = command_start(&lab->server, &coordinator_command, "%s", words.text);
}

static bool has_dispersed(const process_t *coordinator) {
    json_t *result = command_json(coordinator);
    bool dispersed = json_is_true(json_object_get(result, "dispersed"));
    json_decref(result);
    return dispersed;
}

static const char *explain_failure(const process_t *coordinator) {
    const char *reason = json_string_value(json_object_get(command_json(coordinator), "reason"));
    return reason ? reason : command_last_words(coordinator);
}

static bool met_a_full_disk(const lab_t *lab) {
    return lab->disk_full_until && command_logged(lab->coordinator, strerror(ENOSPC));
}

/* Under --lose-gone, the referee has the rule. An open swarm waits for all but the slow. */
static bool may_time_out(const lab_t *lab) {
    const char *reason = explain_failure(lab->coordinator);
    bool is_patient = lab->plan.open && !lab->plan.lingers;
    return lab->plan.lose_gone ||
           (lab->harmed && (!is_patient || strstr(reason, "(slow") || strstr(reason, " more")));
}

/* docs/recovery.md gives each of these. `found` is the record as it was at the start. */
static bool had_cause_to_fail(const lab_t *lab, const record_summary *found) {
    const process_t *coordinator = lab->coordinator;
    if (coordinator->exit_status > KILLED_BY || met_a_full_disk(lab)) return true;
    if (coordinator->exit_status == EXIT_BAD_INPUT)
        return !found->has_header && command_logged(coordinator, "next start begins a new run");
    if (command_logged(coordinator, "giving up (--timeout)") && !may_time_out(lab)) return false;
    if (command_logged(coordinator, "(--timeout)") || command_logged(coordinator, "(--patience)"))
        return timeline_now() - TIME_TO_RECOVER < lab->troubled_until;
    if (command_logged(coordinator, "processes in a row died"))
        return lab->kills >= DEATHS_OF_A_CRASH_LOOP;
    return lab->interrupted && command_logged(coordinator, "interrupted");
}

/* Another number of robots that join starts another run. */
static void check_resumed(const lab_t *lab, const record_summary *found) {
    bool goes_on = found->result.totals.rounds && !found->result.dispersed && !lab->plan.joined;
    REQUIRE(!goes_on || !command_logged(lab->coordinator, "recording to"),
            "%s is left unfinished, and a new run begins", found->path);
}

static int keep(void *context) {
    lab_t *lab = context;
    record_summary record = {0};
    snprintf(record.path, sizeof record.path, "run-%u.rec", lab->run);
    for (lab->starts = 0;;) {
        start_coordinator(lab, &record);
        process_join(lab->coordinator, NEVER);
        check_resumed(lab, &record);
        if (has_dispersed(lab->coordinator)) return EXIT_SUCCESS;
        REQUIRE(had_cause_to_fail(lab, &record), "the coordinator ends with %d: %s",
                lab->coordinator->exit_status, explain_failure(lab->coordinator));
        record = record_replay(lab);
        REQUIRE(lab->lost_power || met_a_full_disk(lab) ||
                    record.result.totals.rounds >= lab->last_whole_round,
                "the record has lost round %" PRIu64, lab->last_whole_round);
        process_sleep(lab->server_down_until - timeline_now());
        process_sleep(chance_spread(MILLISECOND, LONGEST_RESTART));
    }
}

void keeper_start(lab_t *lab) {
    lab->keeper = process_start(&lab->server, "keeper", keep, lab);
}
