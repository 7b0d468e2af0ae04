/* `disperse hosts`: who runs the robots, and who is slow. */
#include "common/log.h"
#include "tools/commands/commands.h"
#include "tools/report.h"
#include "tools/run/remote.h"
#include "tools/watch/roster.h"
#include "tools/watch/source.h"
#include "tools/watch/traffic.h"

static const cli_option options[] = {{"json", NULL, "Print the roster as one JSON object."}, {0}};

static void show(const Record__Roster *roster, const cli_args *args, const char *why_none) {
    if (cli_has(args, "json")) {
        json_write_line(stdout, json_pack("{so}", "hosts", roster_json(roster)));
    } else if (roster->n_hosts) {
        roster_print(stdout, roster);
    }
    fflush(stdout);
    if (!roster->n_hosts) log_note("%s", why_none);
    if (*roster->waiting_for) log_note("%s", roster->waiting_for);
}

static int ask_coordinator(const cli_args *args) {
    remote_t remote = {0};
    err_t err;
    const Record__Roster *roster = client_prepare(&remote.client, args, ROLE_OBSERVER, &err)
                                       ? remote_hosts(&remote, &err)
                                       : NULL;
    if (roster) show(roster, args, "no robot process has joined");
    int exit_status = roster ? EXIT_SUCCESS : remote_log_failure(&remote, &err);
    remote_close(&remote);
    return exit_status;
}

static int read_record(const cli_args *args) {
    err_t err;
    feed_t *feed = source_open(args, &err);
    traffic_t traffic;
    traffic_init(&traffic, (traffic_listener_t){0});
    traffic.with_steps = true;
    feed_status status = feed ? FEED_ENTRY : FEED_FAILED;
    while (status == FEED_ENTRY) status = replay_next(&traffic.replay, feed, 0, &err);
    if (status == FEED_END)
        show(traffic_roster(&traffic, &traffic.scratch), args,
             "the record names no host: it has no round, or its run was in process or by an "
             "earlier release");
    traffic_clear(&traffic);
    feed_destroy(&feed);
    return status == FEED_END ? EXIT_SUCCESS : log_failure(&err, EXIT_BAD_INPUT);
}

static int run(const cli_args *args) {
    return !args->operand && client_is_named(args) ? ask_coordinator(args) : read_record(args);
}

const cli_command hosts_command = {
    .name = "disperse hosts",
    .operand = "[RECORD]",
    .summary = "list the hosts that run a swarm's robots, and how fast each is",
    .description =
        "Prints a row for each host: its robots and spares, the messages and bytes that went to it "
        "and came from it, its mean and slowest answer to a step, and how long rounds waited for "
        "it alone. The host that slows a run is the one that was waited for longest.\n"
        "Without a RECORD it asks a coordinator, with an observer's key.",
    .options = {client_options, options},
    .examples = {{"Who has come", "disperse hosts --connect tcp://lab1:7400 --keys keys"},
                 {"Who was slow", "disperse hosts run.rec"}},
    .run = run,
};
