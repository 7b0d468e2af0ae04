#include "tests/simulation/swarm/observers.h"

#include "common/client.h"
#include "common/clock.h"
#include "coordinator/record/replay.h"
#include "tests/simulation/kernel/chance.h"
#include "tests/simulation/kernel/trace.h"
#include "tests/simulation/swarm/access.h"
#include "tools/commands/commands.h"

#include <inttypes.h>

enum { ENTRIES_PER_STALL = 12, LONGEST_STALL = 3 * SECOND };

static lab_t *observed; /* A command has no context. */

static void on_skip(void *context, const replay_t *replay, uint64_t last_seen) {
    (void)context;
    trace_note("is told that it missed from round %" PRIu64 " to %" PRIu64, last_seen + 1,
               replay->world->totals.rounds);
}

/* A replay checks each round against the last, and a result against them all. So a gap that the
 * observer is not told of is an error. */
static int observe(const cli_args *args) {
    lab_observer *observer = observer_find(observed, running);
    replay_t replay = {{.skipped = on_skip}};
    err_t err;
    feed_t *feed = feed_from_coordinator(args, &err);
    REQUIRE(feed, "%s cannot start: %s", running->name, err.text);
    feed->wants_roster = chance_one_in(2);
    for (bool slow = observer->stalls;;) {
        feed_status status = replay_next(&replay, feed, clock_seconds() + 1, &err);
        REQUIRE(status != FEED_FAILED, "%s fails: %s", running->name, err.text);
        if (status == FEED_ENTRY && slow && chance_one_in(ENTRIES_PER_STALL))
            process_sleep(chance_spread(MILLISECOND, LONGEST_STALL));
        if (status != FEED_END) continue;
        observer->saw_result = !feed->missed_the_end;
        observer->told_by =
            observer->saw_result ? observer->last_batch_from : observer->fetched_on->owner;
        observer->totals = replay.result.totals;
        REQUIRE(observer->saw_result ? replay.concluded : observer->stalls,
                "%s is told of an end with no result", running->name);
    }
}

void observer_start(lab_t *lab, bool stalls) {
    static const cli_command command = {"disperse observer", .options = {client_options},
                                        .run = observe};
    machine_t *machine = chance_one_in(2) ? &lab->desk : &CHANCE_AMONG(lab->machines);
    lab_observer *observer = NEW(lab_observer);
    *observer = (lab_observer){command_start(machine, &command, "%s", access_shared(lab)), stalls};
    VEC_PUSH(&lab->observers, observer);
    observed = lab;
}

void observer_start_watch(lab_t *lab) {
    VEC_PUSH(&lab->watches,
             command_start(&lab->desk, &watch_command, "--summary %s", access_shared(lab)));
}

lab_observer *observer_find(const lab_t *lab, const process_t *process) {
    FOR_EACH (observer, &lab->observers)
        if ((*observer)->process == process) return *observer;
    return NULL;
}

void observers_check(lab_t *lab, const totals_t *totals) {
    FOR_EACH (each, &lab->observers) {
        const lab_observer *observer = *each;
        const char *name = observer->process->name;
        const stream_t *line = observer->fetched_on;
        bool was_known = line && line->owner == lab->coordinator && !line->broken;
        bool was_told = observer->told_by == lab->coordinator;
        REQUIRE(!was_told || !observer->saw_result ||
                    memcmp(&observer->totals, totals, sizeof *totals) == 0,
                "%s saw another run", name);
        REQUIRE(was_told || !was_known || lab->coordinator->exit_status != EXIT_SUCCESS,
                "%s was never told that the run has ended", name);
        process_signal(observer->process, SIGKILL);
    }
    FOR_EACH (watch, &lab->watches) {
        process_signal(*watch, SIGINT);
        command_succeed(*watch);
    }
    lab->observers.count = lab->watches.count = 0;
}
