#include "tools/run/launch.h"

#include "common/log.h"
#include "common/process.h"
#include "common/signals.h"
#include "coordinator/server/session.h"
#include "tools/report.h"
#include "tools/run/nursery.h"
#include "tools/run/setup.h"

#include <inttypes.h>

enum {
    DEFAULT_TIMEOUT_SECONDS = 60,
    DEFAULT_GATHER_SECONDS = 3,
    DEFAULT_BACKLOG_KILOBYTES = 64 << 10
};

typedef struct {
    const cli_args *args;
    bool listens, observed, resumes;
    double timeout, gather_seconds;
    setup_t setup;
    backlog_t backlog;
    loop_t loop;
    gate_t *robots_gate, *observers_gate; /* where robots come from elsewhere, only the first */
    swarm_t *swarm;                       /* NULL on the in-process engine */
    nursery_t *nursery;
    session_t session;
} launch_t;

static bool check_combination(const launch_t *launch, err_t *err) {
    const cli_args *args = launch->args;
    if (launch->listens && !cli_has(args, "listen"))
        return FAIL(err, "--listen is missing: give an address such as tcp://*:7400");
    if (launch->listens && cli_is(args, "engine", "inproc"))
        return FAIL(err, "--engine inproc takes no robots from outside; use `disperse run`");
    if (!launch->listens && cli_is(args, "robots", "joined"))
        return FAIL(err, "--robots joined is for disperse-coordinator");
    if (!launch->observed && (cli_has(args, "await-observer") || cli_has(args, "keys")))
        return FAIL(err, "--await-observer and --keys need --observe ENDPOINT");
    if (launch->resumes && cli_has(args, "record") &&
        !cli_is(args, "record", cli_text(args, "resume", "")))
        return FAIL(err, "--resume goes on writing its own record; leave out --record");
    return true;
}

static bool read_options(launch_t *launch, err_t *err) {
    const cli_args *args = launch->args;
    session_t *session = &launch->session;
    double delay_milliseconds = 0;
    uint64_t backlog_kilobytes = DEFAULT_BACKLOG_KILOBYTES;
    bool sound = check_combination(launch, err) &&
                 cli_number(args, "round-delay", &delay_milliseconds, err) &&
                 cli_number(args, "timeout", &launch->timeout, err) &&
                 cli_number(args, "gather", &launch->gather_seconds, err) &&
                 cli_unsigned(args, "backlog", 0, UINT32_MAX, &backlog_kilobytes, err) &&
                 cli_unsigned(args, "max-rounds", 1, INT64_MAX, &session->max_rounds, err);
    session->round_delay = delay_milliseconds / 1000;
    session->loop = &launch->loop;
    session->backlog = launch->observed ? &launch->backlog : NULL;
    launch->backlog.most_bytes = (size_t)backlog_kilobytes << 10;
    return sound;
}

static bool load(launch_t *launch, err_t *err) {
    session_t *session = &launch->session;
    setup_t *setup = &launch->setup;
    if (!launch->resumes) return setup_from_args(setup, launch->args, err);
    if (!(session->recorder = recorder_open(cli_text(launch->args, "resume", ""), true, err)) ||
        !setup_from_record(setup, launch->args, session->backlog, err))
        return false;
    if (launch->listens) setup->scenario.in_process = false;
    session->run_seconds = setup->replay.result.run_seconds;
    session->concluded = setup->replay.concluded && setup->replay.result.dispersed;
    return true;
}

static bool open_robots_gate(launch_t *launch, gate_options options, err_t *err) {
    const Wire__Algorithm *algorithm = program_algorithm(launch->setup.program);
    char private_address[64];
    if (launch->listens) {
        options.address = cli_text(launch->args, "listen", "");
    } else {
        /* An abstract socket has no file that a kill -9 could leave behind. */
        uint64_t nonce;
        secret_draw(&nonce, sizeof nonce);
        snprintf(private_address, sizeof private_address, "ipc://@disperse-%016" PRIx64, nonce);
        options = (gate_options){private_address};
    }
    options.opens[CHANNEL_CONTROL] = true;
    options.opens[CHANNEL_PUBLISH] = options.opens[CHANNEL_LISTEN] = algorithm->global;
    if (!(launch->robots_gate = gate_new(&launch->loop, &options, err))) return false;
    swarm_options swarm = {algorithm, program_is_builtin(launch->setup.program), launch->timeout,
                           .own_robots = !launch->listens};
    launch->swarm = swarm_new(&launch->loop, launch->robots_gate, &swarm);
    return true;
}

static bool make_room(const launch_t *launch, err_t *err) {
    const setup_t *setup = &launch->setup;
    if (setup->scenario.in_process) return true;
    uint64_t robots = setup->world ? setup->world->robot_count : 0;
    uint64_t sockets_each = program_algorithm(setup->program)->global ? 3 : 1;
    return process_make_room_for_connections(robots * sockets_each, err) &&
           (launch->listens || process_make_room_for_robots(robots, err));
}

static bool open_gates(launch_t *launch, err_t *err) {
    const cli_args *args = launch->args;
    gate_options options = {cli_text(args, "observe", NULL),
                            cli_text(args, "keys", NULL),
                            cli_has(args, "insecure"),
                            {[CHANNEL_OBSERVE] = true}};
    if (!launch->setup.scenario.in_process && !open_robots_gate(launch, options, err)) return false;
    if (options.address && !(launch->observers_gate = gate_new(&launch->loop, &options, err)))
        return false;
    if (!launch->observed) return true;
    gate_t *gate = launch->listens ? launch->robots_gate : launch->observers_gate;
    launch->session.observers = observers_new(&launch->loop, gate, &launch->backlog);
    log_note("listening on %s%s", gate_address(gate).text, launch->listens ? "" : " for observers");
    return true;
}

static bool place_those_who_join(launch_t *launch, err_t *err) {
    uint32_t joined;
    return swarm_gather(launch->swarm, launch->gather_seconds, &joined, err) &&
           setup_place(&launch->setup, MIN(joined, launch->setup.graph->node_count), err);
}

/* Whatever fails here is the input's fault. */
static bool prepare(launch_t *launch, err_t *err) {
    session_t *session = &launch->session;
    setup_t *setup = &launch->setup;
    const char *record = cli_text(launch->args, "record", NULL);
    if (!read_options(launch, err) || !load(launch, err) || !make_room(launch, err)) return false;
    signals_catch();
    if (!open_gates(launch, err)) return false;
    if (record && !session->recorder && !(session->recorder = recorder_open(record, false, err)))
        return false;
    if (!setup->world && !place_those_who_join(launch, err)) return false;

    session->scenario = &setup->scenario;
    session->world = setup->world;
    program_set_timeout(setup->program, launch->timeout);
    session->engine = launch->swarm ? swarm_engine(launch->swarm) : program_engine(setup->program);
    session->entrance = (entrance_t){cli_has(launch->args, "open"), session->scenario,
                                     session->world, launch->swarm};
    return true;
}

static bool bring_robots(launch_t *launch, err_t *err) {
    const setup_t *setup = &launch->setup;
    if (!launch->swarm) return true;
    if (world_is_settled(setup->world) && !launch->session.entrance.open) return true;
    swarm_add_seats(launch->swarm, setup->world->robot_count);
    if (!launch->listens) {
        address_t address = gate_address(launch->robots_gate);
        nursery_options options = {address.text, .count = setup->world->robot_count, .quiet = true};
        if (!program_is_builtin(setup->program))
            options.algorithm_file = setup->scenario.algorithm_source;
        if (!(launch->nursery = nursery_new(&launch->loop, &options, err))) return false;
    }
    return swarm_fill(launch->swarm, err);
}

static result_t play(launch_t *launch) {
    session_t *session = &launch->session;
    err_t err;
    bool ready = (!session->recorder ||
                  recorder_start(session->recorder, launch->setup.record_bytes, &err)) &&
                 (launch->resumes || session_begin(session, &err));
    if (session->observers)
        observers_attach(session->observers, session->world, &session->entrance);
    ready = ready && bring_robots(launch, &err) &&
            (!cli_has(launch->args, "await-observer") ||
             observers_await_first(session->observers, &err));
    return ready ? session_run(session) : session_abort(session, &err);
}

static void report(const launch_t *launch, const result_t *result) {
    const session_t *session = &launch->session;
    if (!result->dispersed) log_note("%s", result->reason.text);
    if (!result->dispersed && session->recorder && result->totals.rounds)
        log_note("--resume %s carries on from the last round recorded",
                 recorder_path(session->recorder));
    if (!cli_has(launch->args, "json")) {
        report_write_text(stdout, session->scenario, result);
    } else {
        if (launch->listens && result->dispersed)
            log_note("dispersed %u robots in %" PRIu64 " rounds", result->robot_count,
                     result->totals.rounds);
        json_t *json = report_json(session->scenario, result);
        uint64_t replays = launch->swarm ? swarm_bus_replays(launch->swarm) : 0;
        json_object_set_new(json, "bus_replays", json_integer((json_int_t)replays));
        json_write_line(stdout, json);
    }
    fflush(stdout);
}

static int run(launch_t *launch) {
    err_t err;
    if (!prepare(launch, &err)) {
        int exit_status = signals_caught() ? EXIT_NOT_DISPERSED : EXIT_BAD_INPUT;
        if (launch->swarm) swarm_dismiss(launch->swarm, exit_status, "the run could not start");
        return log_failure(&err, exit_status);
    }
    result_t result = play(launch);
    int exit_status = result.dispersed ? EXIT_SUCCESS : EXIT_NOT_DISPERSED;

    /* A coordinator that is stopped midway may be resumed, and robots and observers wait for that.
     */
    bool may_return =
        launch->listens && signals_caught() && !result.dispersed && launch->session.recorder;
    if (launch->listens && !may_return)
        swarm_dismiss(launch->swarm, exit_status, result.dispersed ? "" : result.reason.text);
    report(launch, &result);
    nursery_destroy(&launch->nursery);
    if (launch->session.observers && !may_return) observers_finish(launch->session.observers);
    return exit_status;
}

int launch(const cli_args *args, bool listens) {
    launch_t launch = {args,
                       listens,
                       .observed = listens || cli_has(args, "observe"),
                       .resumes = cli_has(args, "resume"),
                       .timeout = DEFAULT_TIMEOUT_SECONDS,
                       .gather_seconds = DEFAULT_GATHER_SECONDS};
    int exit_status = run(&launch);
    observers_destroy(&launch.session.observers);
    recorder_destroy(&launch.session.recorder);
    session_clear(&launch.session);
    swarm_destroy(&launch.swarm);
    gate_destroy(&launch.robots_gate);
    gate_destroy(&launch.observers_gate);
    backlog_clear(&launch.backlog);
    setup_clear(&launch.setup);
    return exit_status;
}
