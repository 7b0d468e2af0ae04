#include "common/log.h"
#include "common/text.h"
#include "robot/loader.h"
#include "tools/run/run_private.h"

#include <inttypes.h>

/* What the options leave open stays as it is. */
static void apply_choices(run_t *run) {
    const run_options *options = run->options;
    if (options->wake) run->scenario.wake_all = strcmp(options->wake, "all") == 0;
    if (options->engine) run->scenario.in_process = strcmp(options->engine, "inproc") == 0;
    if (options->listen) run->scenario.in_process = false;
    run->scenario.open = options->open || (options->listen && run->scenario.open) ||
                         (options->linger > 0 && run->scenario.algorithm->takes_newcomers);
}

static bool make_world(run_t *run, err_t *err) {
    scenario_t *scenario = &run->scenario;
    if (!program_prepare(run->program, scenario, err) ||
        !interventions_plan(&run->session.steering.interventions, scenario, err))
        return false;
    session_note_hazards(scenario->algorithm, adversary_kinds(&scenario->adversary));
    run->session.world = scenario_world(scenario);
    return true;
}

bool run_place(run_t *run, uint32_t robots, err_t *err) {
    scenario_t *scenario = &run->scenario;
    return placement_make(&scenario->placement, run->graph, scenario->placement_source, robots,
                          scenario->seed, err) &&
           make_world(run, err);
}

bool run_adopt_description(run_t *run, err_t *err) {
    apply_choices(run);
    if (!run->session.world) return true;
    world_destroy(&run->session.world);
    return make_world(run, err);
}

static bool is_joined(const char *source) {
    return strcmp(source, PROGRAM_JOINED) == 0;
}

static program_t *open_program(const run_t *run, const char *source, err_t *err) {
    return run->options->listen && is_joined(source) ? program_joined() : program_open(source, err);
}

bool run_gather(run_t *run, uint32_t *joined, err_t *err) {
    if (!swarm_gather(run->swarm, run->options->gather, run->graph->node_count, joined, err))
        return false;
    run->gave_up = !*joined;
    return !run->gave_up;
}

bool run_load_new(run_t *run, err_t *err) {
    const run_options *options = run->options;
    if (!(run->program = open_program(run, options->algorithm ? options->algorithm : "dfs", err)) ||
        !(run->graph = graph_load(&options->graph, err)))
        return false;

    run->scenario = (scenario_t){.algorithm = program_algorithm(run->program),
                                 .graph = run->graph,
                                 .graph_source = options->graph.source,
                                 .placement_source = options->place,
                                 .seed = options->graph.seed,
                                 .adversary = options->adversary,
                                 .interventions = options->interventions.items,
                                 .intervention_count = options->interventions.count};
    apply_choices(run);
    bool names_robots = text_after(options->place, "list:") || text_after(options->place, "file:");
    return (options->robots_joined && !names_robots) || run_place(run, options->robots, err);
}

static void recall_injection(void *interventions, const replay_t *replay, disperse_id robot) {
    interventions_note_injection(interventions, replay->world, replay_newcomer(replay, robot));
}

static void recall_losses(void *interventions, const replay_t *replay, const onset_t *onset) {
    if (!onset->by_operator) return;
    FOR_EACH (robot, &onset->lost) interventions_note_loss(interventions, replay->world, *robot);
}

static bool replay_record(run_t *run, const char *path, err_t *err) {
    interventions_t *interventions = &run->session.steering.interventions;
    run->replay.listener = (replay_listener_t){interventions, .injected = recall_injection,
                                               .before_onset = recall_losses};
    feed_t *feed = feed_from_file(path, err);
    if (!feed) return false;
    feed->growing = false; /* The lock on it is our own. */
    feed_status status = replay_next(&run->replay, feed, 0, err);
    if (status == FEED_ENTRY && !interventions_plan(interventions, &run->replay.scenario, err))
        status = FEED_FAILED;
    for (; status == FEED_ENTRY; status = replay_next(&run->replay, feed, 0, err))
        if (run->session.backlog) backlog_add(run->session.backlog, run->replay.entry);
    run->record_bytes = feed_file_offset(feed);
    feed_destroy(&feed);
    return status == FEED_END;
}

static bool same_algorithm(const Wire__Algorithm *a, const Wire__Algorithm *b) {
    return strcmp(a->name, b->name) == 0 && a->global == b->global && a->n_fields == b->n_fields &&
           a->n_port_fields == b->n_port_fields && a->n_messages == b->n_messages &&
           a->knows == b->knows && a->tosses_coins == b->tosses_coins &&
           a->ends_at_rest == b->ends_at_rest && a->has_sight == b->has_sight;
}

/* Why the program may not be the one that began the record, or NULL. */
static const char *doubt_about(const program_t *program, const Wire__Algorithm *recorded,
                               bool was_a_file) {
    if (program_is_builtin(program))
        return was_a_file ? "is built in, and the record was begun with a file of that name" : NULL;
    if (!was_a_file) return "is not the built-in algorithm that the record was begun with";
    if (program_is_joined(program)) return NULL;
    if (!*recorded->hash)
        return "may have changed, which a record of the first release, or of robots that gave no "
               "hash, cannot tell";
    bool same = strcmp(program_algorithm(program)->hash, recorded->hash) == 0;
    return same ? NULL : "has changed since the record was begun";
}

/* Records are passed around, so the path in one is never loaded unasked. */
static bool reopen_program(run_t *run, err_t *err) {
    scenario_t *scenario = &run->scenario;
    const char *name = scenario->algorithm->name, *source = run->options->algorithm;
    if (!source && is_joined(scenario->algorithm_source)) source = PROGRAM_JOINED;
    bool was_a_file = is_joined(scenario->algorithm_source) ||
                      algorithm_is_shared_object(scenario->algorithm_source) ||
                      algorithm_is_python(scenario->algorithm_source);
    if (!source && (was_a_file || !algorithm_builtin(name, err)))
        return FAIL(err, "the record is of %s, which is not built in; add --algorithm %s", name,
                    scenario->algorithm_source);
    scenario->algorithm_source = source ? source : name;
    if (!run->program && !(run->program = open_program(run, scenario->algorithm_source, err)))
        return false;
    if (program_is_joined(run->program)) {
        if (!was_a_file)
            return FAIL(err, "the record is of the built-in %s; leave out --algorithm", name);
        if (!*name) return FAIL(err, "the record's algorithm has no name");
        program_describe(run->program, scenario->algorithm);
    }
    const Wire__Algorithm *given = program_algorithm(run->program), *recorded = scenario->algorithm;
    if (!same_algorithm(given, recorded))
        return FAIL(err, "%s is not the algorithm %s that the record is of",
                    scenario->algorithm_source, name);
    const char *doubt = doubt_about(run->program, recorded, was_a_file);
    if (doubt)
        log_note("%s %s, so the result may be of neither version alone", scenario->algorithm_source,
                 doubt);
    return true;
}

static void forget_new_run(run_t *run) {
    if (!run->graph) return;
    world_destroy(&run->session.world);
    placement_clear(&run->scenario.placement);
    graph_destroy(&run->graph);
}

bool run_load_record(run_t *run, const char *path, err_t *err) {
    session_t *session = &run->session;
    const replay_t *replay = &run->replay;
    forget_new_run(run);
    if (!(session->recorder = recorder_open(path, true, err)) || !replay_record(run, path, err))
        return false;
    run->scenario = replay->scenario;
    session->world = replay->world;
    session->run_seconds = replay->result.run_seconds;
    session->concluded = replay->concluded && replay->result.dispersed;
    /* The header does not tell of a swarm that was opened later, or by the first release. */
    bool has_newcomers = replay->world->robot_count > replay->scenario.placement.robot_count;
    run->scenario.open |=
        replay->result.open || (has_newcomers && !replay->scenario.intervention_count);
    apply_choices(run);
    if (!reopen_program(run, err)) return false;

    log_note("resuming %s after round %" PRIu64 "%s", path, session->world->totals.rounds,
             run->options->overrules && run->options->resume
                 ? "; the graph, the robots and the adversary are the record's, not the options'"
                 : "");
    return true;
}

void run_unload(run_t *run) {
    forget_new_run(run);
    series_clear(&run->series);
    replay_clear(&run->replay);
    recorder_destroy(&run->session.recorder);
    program_destroy(&run->program);
}
