#include "common/file.h"
#include "common/log.h"
#include "common/process.h"
#include "common/signals.h"
#include "tools/report.h"
#include "tools/run/run_private.h"

#include <errno.h>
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
    swarm_options swarm = {algorithm,
                           program_is_builtin(run->program),
                           options->timeout,
                           .own_robots = !options->listen,
                           .any_copy = options->any_copy,
                           .open = run->scenario.open && options->listen && options->linger == 0,
                           .lose_gone = run->scenario.adversary.lose_gone,
                           .patience = options->patience,
                           .spares = options->spares,
                           .context = run};
    if (program_is_joined(run->program)) swarm.check_description = run_check_description;
    const world_t *world = run->session.world;
    swarm.took_shortcuts = world && world->totals.rounds && !world->forgoes_shortcuts;
    steering_t *steering = &run->session.steering;
    steering->entrance.swarm = run->swarm = swarm_new(&run->loop, run->robots_gate, &swarm);
    return !options->metrics ||
           (run->metrics = metrics_new(&run->loop, options->metrics, steering, err));
}

static bool make_room(const run_t *run, err_t *err) {
    uint64_t robots = run->session.world ? run->session.world->robot_count : 0;
    return !run->swarm || (swarm_make_room(run->swarm, robots, err) &&
                           (run->options->listen || process_make_room_for_robots(robots, err)));
}

static void write_announcement(FILE *out, const void *context) {
    const run_t *run = context;
    const world_t *world = run->session.world;
    json_write_line(out, json_pack("{so sI}", "address",
                                   json_of_text(gate_address(run->robots_gate).text), "robots",
                                   (json_int_t)(world ? world->robot_count : 0)));
}

static bool announce(const run_t *run, err_t *err) {
    const char *path = run->options->announce;
    return !path || file_replace(path, DEFFILEMODE, write_announcement, run) ||
           FAIL(err, "cannot write %s: %s", path, strerror(errno));
}

static bool open_gates(run_t *run, err_t *err) {
    const run_options *options = run->options;
    gate_options gate = {
        options->observe, options->keys_folder, options->insecure, {[CHANNEL_OBSERVE] = true}};
    if (!run->scenario.in_process && !open_robots_gate(run, gate, err)) return false;
    if (!make_room(run, err)) return false;
    if (gate.address && !(run->observers_gate = gate_new(&run->loop, &gate, err))) return false;
    if (!run->session.backlog) return true;
    gate_t *observed = options->listen ? run->robots_gate : run->observers_gate;
    run->session.observers =
        observers_new(&run->loop, observed, &run->backlog, &run->session.steering);
    log_note("listening on %s%s", gate_address(observed).text,
             options->listen ? "" : " for observers");
    return true;
}

static bool start_afresh(run_t *run, err_t *err) {
    const char *record = run->options->record;
    session_t *session = &run->session;
    uint32_t joined;
    return (!record || (session->recorder = recorder_open(record, false, err))) &&
           (session->world || (run_gather(run, &joined, err) && run_place(run, joined, err))) &&
           (!record || recorder_spare_unfinished(session->recorder, err));
}

static bool start_robots(void *context, uint32_t count, err_t *err) {
    run_t *run = context;
    if (run->nursery) return nursery_add(run->nursery, count, err);
    address_t address = gate_address(run->robots_gate);
    nursery_options nursery = {address.text, .count = count, .quiet = true};
    if (!program_is_builtin(run->program)) nursery.algorithm_file = run->scenario.algorithm_source;
    return (run->nursery = nursery_new(&run->loop, &nursery, err)) != NULL;
}

static bool forgo_shortcuts(const run_t *run, err_t *err) {
    world_t *world = run->session.world;
    if (!program_takes_shortcuts(run->program)) return true;
    if (world->totals.rounds && world_allows_shortcuts(world))
        return FAIL(err, "--no-shortcuts must hold from round 1, and this run began without it");
    world_forgo_shortcuts(world);
    return true;
}

/* The options that repeat the run name the number of robots that joined. */
static void offer_options(run_t *run) {
    const run_options *options = run->options;
    if (options->resume) return;
    VEC_APPEND(&run->words, options->words.items, options->words.count);
    snprintf(run->robots_word, sizeof run->robots_word, "%u", run->scenario.placement.robot_count);
    if (options->robots_joined) {
        VEC_PUSH(&run->words, "--robots");
        VEC_PUSH(&run->words, run->robots_word);
    }
    run->session.steering.options = run->words.items;
    run->session.steering.option_count = run->words.count;
}

/* Whatever fails here is the input's fault, unless the run was interrupted or gave up. */
static bool prepare(run_t *run, err_t *err) {
    const run_options *options = run->options;
    session_t *session = &run->session;
    if (!run_options_check(options, err) ||
        !(options->resume ? run_load_record(run, options->resume, err) : run_load_new(run, err)))
        return false;
    signals_catch();
    if (!open_gates(run, err) || !announce(run, err) || !run_await_description(run, err) ||
        (!options->resume && !(options->records ? run_join_series : start_afresh)(run, err)))
        return false;
    if (options->no_shortcuts && !forgo_shortcuts(run, err)) return false;

    program_set_timeout(run->program, options->timeout);
    if (session->observers || run->scenario.intervention_count ||
        session->world->adversaries & ~session->world->shape.survives)
        program_guard(run->program);
    session->engine = run->swarm ? swarm_engine(run->swarm) : program_engine(run->program);
    session->steering.entrance = (entrance_t){session->scenario,
                                              session->world,
                                              run->swarm,
                                              options->listen ? NULL : start_robots,
                                              run,
                                              &session->steering.interventions};
    offer_options(run);
    return true;
}

static bool bring_robots(run_t *run, err_t *err) {
    const world_t *world = run->session.world;
    if (!run->swarm) return true;
    if (world_is_settled(world) && !run->scenario.open &&
        !interventions_next(&run->session.steering.interventions)) {
        if (run->options->listen) swarm_await_stragglers(run->swarm);
        return true;
    }
    if (!swarm_make_room(run->swarm, world->robot_count, err)) return false;
    swarm_seat_world(run->swarm, world, run->replay.world ? &run->replay : NULL);
    if (!run->options->listen && !start_robots(run, world->robot_count - world->lost_count, err))
        return false;
    return swarm_fill(run->swarm, world->totals.rounds || world->begun, err);
}

static result_t play(run_t *run) {
    session_t *session = &run->session;
    err_t err;
    bool ready =
        (!session->recorder || recorder_start(session->recorder, run->record_bytes, &err)) &&
        (run->record_bytes || session_begin(session, &err));
    if (session->observers) session_attend(session);
    ready = ready && bring_robots(run, &err) &&
            (!run->options->await_observer || observers_await_first(session->observers, &err));
    if (ready && run->swarm && !session->world->totals.rounds)
        swarm_decide_on_shortcuts(run->swarm, session->world);
    if (ready && session->steering.paused)
        log_note("paused; `disperse steer resume` or `disperse steer step` goes on");
    return ready ? session_play(session) : session_abort(session, &err);
}

/* A coordinator that is stopped may be started again, and robots and observers wait for that. */
static bool may_return(const run_t *run) {
    return run->options->listen && signals_caught() &&
           recorder_resumable_path(run->session.recorder);
}

static int fail_to_start(run_t *run, const err_t *cause) {
    int exit_status = signals_caught() || run->gave_up ? EXIT_NOT_DISPERSED : EXIT_BAD_INPUT;
    log_failure(cause, exit_status);
    /* The cause may name nodes, so robots are not told it. */
    if (run->swarm) swarm_dismiss(run->swarm, exit_status, "the run could not start");
    if (run->session.observers) observers_fail(run->session.observers, cause);
    return exit_status;
}

static int perform(run_t *run, run_reporter *report, const void *context) {
    const session_t *session = &run->session;
    err_t err;
    if (!prepare(run, &err)) return fail_to_start(run, &err);
    outcome_t outcome = {&run->scenario, play(run)};
    const result_t *result = &outcome.result;
    outcome.bus_replays = run->swarm ? swarm_bus_replays(run->swarm) : 0;
    outcome.record = recorder_resumable_path(session->recorder);
    int exit_status = result->dispersed ? EXIT_SUCCESS : EXIT_NOT_DISPERSED;
    if (result->dispersed) series_mark_finished(&run->series);

    bool over = result->dispersed || !may_return(run);
    if (run->options->listen && over)
        swarm_dismiss(run->swarm, exit_status, result->dispersed ? "" : result->reason.text);
    report(context, &outcome);
    if (!signals_caught() || !nursery_is_large(run->nursery)) nursery_destroy(&run->nursery);
    if (session->observers && over) observers_finish(session->observers);
    return exit_status;
}

int run_play(const run_options *options, run_reporter *report, const void *context) {
    run_t run = {options, .backlog.most_bytes = options->backlog_bytes};
    run.session =
        (session_t){.scenario = &run.scenario,
                    .loop = &run.loop,
                    .backlog = options->listen || options->observe ? &run.backlog : NULL,
                    .steering = {.round_delay = options->round_delay, .paused = options->paused},
                    .patience = options->timeout,
                    .linger = options->linger,
                    .max_rounds = options->max_rounds};
    int exit_status = perform(&run, report, context);
    observers_destroy(&run.session.observers);
    metrics_destroy(&run.metrics);
    VEC_FREE(&run.words);
    if (run.nursery) { /* What a next run may need is let go of first. */
        recorder_destroy(&run.session.recorder);
        gate_destroy(&run.observers_gate);
        nursery_exit(exit_status);
    }
    session_clear(&run.session);
    swarm_destroy(&run.swarm);
    gate_destroy(&run.robots_gate);
    gate_destroy(&run.observers_gate);
    backlog_clear(&run.backlog);
    run_unload(&run);
    return exit_status;
}
