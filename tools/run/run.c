#include "common/log.h"
#include "common/process.h"
#include "common/signals.h"
#include "tools/run/run_private.h"

#include <inttypes.h>

static bool open_robots_gate(run_t *run, gate_options gate, err_t *err) {
    const run_options *options = run->options;
    const Wire__Algorithm *algorithm = program_algorithm(run->program);
    char private_address[64];
    if (options->listen) {
        gate.address = options->listen;
    } else {
        /* An abstract socket has no file that a kill -9 could leave behind. */
        uint64_t nonce;
        secret_draw(&nonce, sizeof nonce);
        snprintf(private_address, sizeof private_address, "ipc://@disperse-%016" PRIx64, nonce);
        gate = (gate_options){private_address};
    }
    gate.opens[CHANNEL_CONTROL] = true;
    gate.opens[CHANNEL_PUBLISH] = gate.opens[CHANNEL_LISTEN] = algorithm->global;
    if (!(run->robots_gate = gate_new(&run->loop, &gate, err))) return false;
    swarm_options swarm = {algorithm, program_is_builtin(run->program), options->timeout,
                           .own_robots = !options->listen};
    run->swarm = swarm_new(&run->loop, run->robots_gate, &swarm);
    return true;
}

static bool make_room(const run_t *run, err_t *err) {
    if (run->scenario.in_process) return true;
    uint64_t robots = run->session.world ? run->session.world->robot_count : 0;
    uint64_t sockets_each = program_algorithm(run->program)->global ? 3 : 1;
    return process_make_room_for_connections(robots * sockets_each, err) &&
           (run->options->listen || process_make_room_for_robots(robots, err));
}

static bool open_gates(run_t *run, err_t *err) {
    const run_options *options = run->options;
    gate_options gate = {
        options->observe, options->keys_folder, options->insecure, {[CHANNEL_OBSERVE] = true}};
    if (!run->scenario.in_process && !open_robots_gate(run, gate, err)) return false;
    if (gate.address && !(run->observers_gate = gate_new(&run->loop, &gate, err))) return false;
    if (!run->session.backlog) return true;
    gate_t *observed = options->listen ? run->robots_gate : run->observers_gate;
    run->session.observers = observers_new(&run->loop, observed, &run->backlog);
    log_note("listening on %s%s", gate_address(observed).text,
             options->listen ? "" : " for observers");
    return true;
}

static bool place_those_who_join(run_t *run, err_t *err) {
    uint32_t joined;
    return swarm_gather(run->swarm, run->options->gather, &joined, err) &&
           run_place(run, MIN(joined, run->graph->node_count), err);
}

/* Whatever fails here is the input's fault. */
static bool prepare(run_t *run, err_t *err) {
    const run_options *options = run->options;
    session_t *session = &run->session;
    if (!run_options_check(options, err) ||
        !(options->resume ? run_load_record(run, options->resume, err) : run_load_new(run, err)) ||
        !make_room(run, err))
        return false;
    signals_catch();
    if (!open_gates(run, err)) return false;
    if (options->record && !session->recorder &&
        !(session->recorder = recorder_open(options->record, false, err)))
        return false;
    if (!session->world && !place_those_who_join(run, err)) return false;

    program_set_timeout(run->program, options->timeout);
    session->engine = run->swarm ? swarm_engine(run->swarm) : program_engine(run->program);
    session->entrance = (entrance_t){options->open, session->scenario, session->world, run->swarm};
    return true;
}

static bool bring_robots(run_t *run, err_t *err) {
    const world_t *world = run->session.world;
    if (!run->swarm) return true;
    if (world_is_settled(world) && !run->session.entrance.open) return true;
    swarm_add_seats(run->swarm, world->robot_count);
    if (!run->options->listen) {
        address_t address = gate_address(run->robots_gate);
        nursery_options nursery = {address.text, .count = world->robot_count, .quiet = true};
        if (!program_is_builtin(run->program))
            nursery.algorithm_file = run->scenario.algorithm_source;
        if (!(run->nursery = nursery_new(&run->loop, &nursery, err))) return false;
    }
    return swarm_fill(run->swarm, err);
}

static result_t play(run_t *run) {
    session_t *session = &run->session;
    err_t err;
    bool ready =
        (!session->recorder || recorder_start(session->recorder, run->record_bytes, &err)) &&
        (run->record_bytes || session_begin(session, &err));
    if (session->observers)
        observers_attach(session->observers, session->world, &session->entrance);
    ready = ready && bring_robots(run, &err) &&
            (!run->options->await_observer || observers_await_first(session->observers, &err));
    return ready ? session_play(session) : session_abort(session, &err);
}

static int perform(run_t *run, run_reporter *report, const void *context) {
    const session_t *session = &run->session;
    err_t err;
    if (!prepare(run, &err)) {
        int exit_status = signals_caught() ? EXIT_NOT_DISPERSED : EXIT_BAD_INPUT;
        if (run->swarm) swarm_dismiss(run->swarm, exit_status, "the run could not start");
        return log_failure(&err, exit_status);
    }
    outcome_t outcome = {&run->scenario, play(run)};
    const result_t *result = &outcome.result;
    outcome.bus_replays = run->swarm ? swarm_bus_replays(run->swarm) : 0;
    outcome.record = session->recorder ? recorder_path(session->recorder) : NULL;
    int exit_status = result->dispersed ? EXIT_SUCCESS : EXIT_NOT_DISPERSED;

    /* A coordinator that is stopped midway may be resumed. Robots and observers wait for that. */
    bool listens = run->options->listen != NULL;
    bool may_return = listens && signals_caught() && !result->dispersed && session->recorder;
    if (listens && !may_return)
        swarm_dismiss(run->swarm, exit_status, result->dispersed ? "" : result->reason.text);
    report(context, &outcome);
    nursery_destroy(&run->nursery);
    if (session->observers && !may_return) observers_finish(session->observers);
    return exit_status;
}

int run_play(const run_options *options, run_reporter *report, const void *context) {
    run_t run = {options, .backlog.most_bytes = options->backlog_bytes};
    run.session = (session_t){.scenario = &run.scenario,
                              .loop = &run.loop,
                              .backlog = options->listen || options->observe ? &run.backlog : NULL,
                              .round_delay = options->round_delay,
                              .max_rounds = options->max_rounds};
    int exit_status = perform(&run, report, context);
    observers_destroy(&run.session.observers);
    session_clear(&run.session);
    swarm_destroy(&run.swarm);
    gate_destroy(&run.robots_gate);
    gate_destroy(&run.observers_gate);
    backlog_clear(&run.backlog);
    run_unload(&run);
    return exit_status;
}
