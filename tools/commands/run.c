/* `disperse run` and `disperse-coordinator`, which share most of their options. */
#include "tools/run/run.h"

#include "common/log.h"
#include "common/signals.h"
#include "tools/commands/commands.h"
#include "tools/report.h"

#define EXIT_STATUS_HELP                                                                           \
    "The exit status is 0 if the robots dispersed, 1 if they did not, and 2 for bad input."

static void report(const void *context, const outcome_t *outcome) {
    const cli_args *args = context;
    const result_t *result = &outcome->result;
    if (!result->dispersed) log_error(result->reason.text);
    if (!result->dispersed && outcome->record && result->totals.rounds)
        log_note("%s %s %s from the last round recorded",
                 cli_has(args, "records") ? "starting again with the same options carries"
                                          : "--resume",
                 outcome->record, cli_has(args, "records") ? "on" : "carries on");
    if (!cli_has(args, "json")) {
        report_write_text(stdout, outcome->scenario, result);
    } else {
        if (cli_has(args, "listen") && result->dispersed)
            log_note("dispersed %s", result_phrase(result).text);
        json_t *json = report_json(outcome->scenario, result);
        json_object_set_new(json, "bus_replays", json_integer((json_int_t)outcome->bus_replays));
        report_put_newest_last(json);
        json_write_line(stdout, json);
    }
    fflush(stdout);
}

static int run(const cli_args *args) {
    run_options options;
    err_t err;
    signals_insist(); /* A record resumes wherever it ends. */
    int exit_status = run_options_from_args(&options, args, &err)
                          ? run_play(&options, report, args)
                          : log_failure(&err, EXIT_BAD_INPUT);
    run_options_clear(&options);
    signals_relent();
    return exit_status;
}

static int coordinate(const cli_args *args) {
    if (cli_has(args, "listen")) return run(args);
    return log_failure(&(err_t){"--listen is missing: give an address such as tcp://*:7400"},
                       EXIT_BAD_INPUT);
}

const cli_command run_command = {
    .name = "disperse run",
    .summary = "disperse a swarm on this machine",
    .description =
        "Starts a coordinator and a process for each robot, runs the algorithm, and "
        "prints the rounds and memory that it took beside their bounds.\n" EXIT_STATUS_HELP,
    .options = {scenario_options, graph_options, adversary_options, pace_options, observe_options,
                access_options},
    .examples = {{"64 robot processes spread over a grid from four clusters",
                  "disperse run --graph grid:8x8 --place clusters:4"},
                 {"Your own graph, by BFS, with a record to look at later",
                  "disperse run --graph roads.csv --algorithm bfs --record roads.rec"},
                 {"A million robots in one process",
                  "disperse run --graph grid:1000x1000 --engine inproc --json"}},
    .run = run,
};

const cli_command coordinator_command = {
    .name = "disperse-coordinator",
    .summary = "run a swarm whose robots join from anywhere",
    .description = "Owns the graph, waits for disperse-robot processes to join, and runs the "
                   "algorithm on them. Observers and `disperse inject` use the same "
                   "address.\n" EXIT_STATUS_HELP,
    .options = {listen_options, access_options, scenario_options, graph_options, adversary_options,
                pace_options},
    .examples = {{"Wait for 100 robots from other hosts",
                  "disperse-coordinator --listen 'tcp://*:7400' --keys keys --graph torus:10x10"},
                 {"Carry on after a crash",
                  "disperse-coordinator --listen 'tcp://*:7400' --keys keys --resume run.rec"},
                 {"As a service, which carries on by itself whenever it is restarted",
                  "disperse-coordinator --listen 'tcp://*:7400' --keys keys --graph torus:10x10 "
                  "--records runs"}},
    .run = coordinate,
};
