#include "common/clock.h"
#include "common/log.h"
#include "common/signals.h"
#include "common/text.h"
#include "tools/commands/commands.h"
#include "tools/watch/filter.h"
#include "tools/watch/print.h"
#include "tools/watch/source.h"
#include "tools/watch/summary.h"
#include "tools/watch/traffic.h"

#include <inttypes.h>

static const cli_option output_options[] = {
    {"summary", NULL, "Count messages and bytes by kind, instead of listing them."},
    {"times", NULL, "Show the host and the time of each message in a record, as a live run does."},
    {"json", NULL, "Write a JSON object on each line."},
    {"color", "WHEN", "Default auto: on a terminal, unless NO_COLOR is set.", "auto always never"},
    {0},
};

typedef struct {
    bool live, sums, json, colour, times;
    filter_t filter;
    summary_t summary;
    traffic_t traffic;
    bool has_started, failed;
    err_t err;
} watch_t;

/* Standard output goes first, so that the two keep their order on one terminal. */
#define NOTE(...) (fflush(stdout), log_note(__VA_ARGS__))

static void started(void *context, const traffic_t *traffic) {
    watch_t *watch = context;
    const scenario_t *scenario = &traffic->replay.scenario;
    watch->failed = !filter_bind(&watch->filter, scenario, &watch->err);
    watch->traffic.with_steps = watch->filter.shows[KIND_VIEW] || watch->filter.shows[KIND_ACTION];
    summary_reset(&watch->summary, scenario);
    if (watch->has_started) {
        NOTE(STREAM_RESTARTED);
        if (watch->json) puts("{\"type\":\"restarted\"}");
    } else if (!watch->failed && !watch->json && !watch->sums && isatty(STDOUT_FILENO)) {
        print_heading(stdout, watch->colour);
    }
    watch->has_started = true;
}

static void saw(void *context, const traffic_t *traffic, const event_t *event) {
    watch_t *watch = context;
    if (!filter_passes(&watch->filter, event)) return;
    event_t shown = *event;
    if (!watch->times) {
        shown.host = NULL;
        shown.time = -1;
    }
    if (watch->sums) {
        summary_add(&watch->summary, event);
    } else if (watch->json) {
        print_event_as_json(stdout, &traffic->replay.scenario, &shown);
    } else {
        print_event(stdout, &traffic->replay.scenario, &shown, watch->colour);
    }
}

static void skipped(void *context, const traffic_t *traffic, uint64_t last_seen) {
    const watch_t *watch = context;
    uint64_t first = last_seen + 1, last = traffic->replay.world->totals.rounds;
    if (last < first) return;
    NOTE(MISSED_ROUNDS, first, last);
    if (watch->json)
        printf("{\"type\":\"missed\",\"first\":%" PRIu64 ",\"last\":%" PRIu64 "}\n", first, last);
}

static void note_outcome(const feed_t *feed, const replay_t *replay) {
    result_t result = source_result(feed, replay);
    if (result.dispersed) {
        NOTE("dispersed %s", result_phrase(&result).text);
    } else {
        NOTE("%s%s", replay->concluded ? "did not disperse: " : "", result.reason.text);
    }
}

static bool follow(watch_t *watch, feed_t *feed) {
    replay_t *replay = &watch->traffic.replay;
    while (!signals_caught() && !ferror(stdout)) {
        feed_status status = replay_next(replay, feed, clock_seconds() + 1, &watch->err);
        if (status == FEED_FAILED || watch->failed) return false;
        if (status == FEED_END && !feed->missed_the_end) note_outcome(feed, replay);
        if (status == FEED_END ||
            (replay->world && filter_ends_by(&watch->filter, replay->world->totals.rounds)))
            break;
        if (watch->live) fflush(stdout);
    }
    return true;
}

static bool finish(watch_t *watch) {
    const char *unknown = filter_unknown_host(&watch->filter, &watch->traffic.replay.timing.hosts);
    if (unknown) NOTE("--host: no step was seen on '%s'; `disperse hosts` has the names", unknown);
    if (watch->sums && watch->has_started)
        (watch->json ? summary_print_as_json : summary_print)(
            stdout, &watch->summary, watch->traffic.replay.scenario.algorithm);
    return (fflush(stdout) == 0 && !ferror(stdout)) ||
           FAIL(&watch->err, "cannot write the output: %s", strerror(errno));
}

static bool wants_colour(const cli_args *args) {
    if (cli_has(args, "color") && !cli_is(args, "color", "auto"))
        return cli_is(args, "color", "always");
    const char *veto = getenv("NO_COLOR"), *terminal = getenv("TERM");
    return isatty(STDOUT_FILENO) && !(veto && *veto) && !(terminal && !strcmp(terminal, "dumb"));
}

static int run(const cli_args *args) {
    watch_t watch = {!args->operand, cli_has(args, "summary"), cli_has(args, "json"),
                     wants_colour(args),
                     !args->operand || cli_has(args, "times") || cli_has(args, "host")};
    traffic_init(&watch.traffic, (traffic_listener_t){&watch, started, saw, .skipped = skipped});
    const char *usual_kinds = watch.sums ? "all" : "broadcast,placed,settled,injected,lost,graph";
    if (watch.live) signals_catch();
    feed_t *feed = NULL;
    bool sound = filter_read(&watch.filter, args, usual_kinds, &watch.err) &&
                 (feed = source_open(args, &watch.err)) && follow(&watch, feed) && finish(&watch);
    int exit_status = feed && feed->missed_the_end ? EXIT_FAILURE : EXIT_SUCCESS;
    feed_destroy(&feed);
    traffic_clear(&watch.traffic);
    filter_clear(&watch.filter);
    VEC_FREE(&watch.summary.kinds);
    fflush(stdout);
    return sound ? exit_status : log_failure(&watch.err, EXIT_BAD_INPUT);
}

const cli_command watch_command = {
    .name = "disperse watch",
    .operand = "[RECORD]",
    .summary = "list a swarm's messages, live or from a record",
    .description =
        "Prints a line for each message: its round, sender, receiver, size in bytes, and what it "
        "says; live, also its host and the seconds since the run began. With no --kind it shows "
        "the broadcasts, robots that take a node or are lost, and "
        "changes of the graph.\n"
        "Without a RECORD it follows a coordinator, or `disperse run --observe`. "
        "Watching never slows or changes a live run. It ends when the run does, or on Ctrl-C.",
    .options = {client_options, filter_options, output_options},
    .examples = {{"The broadcasts and settlements of a record", "disperse watch run.rec"},
                 {"All that robot 4 saw and did in some rounds",
                  "disperse watch run.rec --robot 4 --round 10-20 --kind all"},
                 {"The rounds in which a scheduler left robot 4 out",
                  "disperse watch run.rec --robot 4 --kind inactive"},
                 {"What the traffic adds up to", "disperse watch run.rec --summary"},
                 {"A live swarm's collisions",
                  "disperse watch --connect tcp://lab1:7400 --keys keys --kind Subsume"}},
    .run = run,
};
