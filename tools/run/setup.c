#include "tools/run/setup.h"

#include "common/log.h"
#include "common/text.h"
#include "coordinator/graph/load.h"
#include "robot/loader.h"

#include <inttypes.h>

bool setup_place(setup_t *setup, uint32_t robots, err_t *err) {
    scenario_t *scenario = &setup->scenario;
    if (!placement_make(&scenario->placement, setup->graph, scenario->placement_source, robots,
                        scenario->seed, err) ||
        !program_prepare(setup->program, scenario, err))
        return false;
    setup->world = scenario_world(scenario);
    return true;
}

static bool read_robot_count(const cli_args *args, uint64_t *robots, err_t *err) {
    const char *text = cli_text(args, "robots", "all");
    if (strcmp(text, "all") == 0 || strcmp(text, "joined") == 0) return true;
    return (text_to_unsigned(text, robots) && *robots && *robots <= UINT32_MAX) ||
           FAIL(err, "--robots takes a count from 1 up, or all; not '%s'", text);
}

bool setup_from_args(setup_t *setup, const cli_args *args, err_t *err) {
    graph_request request = {.source = cli_text(args, "graph", NULL), .seed = 1};
    uint64_t robots = 0;
    if (!request.source)
        return FAIL(err, "--graph is missing: give a file, or a generator such as grid:8x8");
    if (!cli_seed(args, &request.seed, err) || !read_robot_count(args, &robots, err) ||
        !graph_request_from_args(&request, args, err) ||
        !(setup->program = program_open(cli_text(args, "algorithm", "dfs"), err)) ||
        !(setup->graph = graph_load(&request, err)))
        return false;

    const char *place = cli_text(args, "place", "root");
    setup->scenario = (scenario_t){.graph = setup->graph,
                                   .graph_source = request.source,
                                   .placement_source = place,
                                   .seed = request.seed,
                                   .wake_all = cli_is(args, "wake", "all"),
                                   .in_process = cli_is(args, "engine", "inproc")};
    bool names_robots = text_after(place, "list:") || text_after(place, "file:");
    if (cli_is(args, "robots", "joined") && !names_robots) return true;
    return setup_place(setup, (uint32_t)robots, err);
}

static bool replay_record(setup_t *setup, const char *path, backlog_t *backlog, err_t *err) {
    feed_t *feed = feed_from_file(path, err);
    if (!feed) return false;
    feed_status status;
    while ((status = replay_next(&setup->replay, feed, 0, err)) == FEED_ENTRY)
        if (backlog) backlog_add(backlog, setup->replay.entry);
    setup->record_bytes = feed_file_offset(feed);
    feed_destroy(&feed);
    return status == FEED_END;
}

static bool same_algorithm(const Wire__Algorithm *a, const Wire__Algorithm *b) {
    return strcmp(a->name, b->name) == 0 && a->global == b->global && a->n_fields == b->n_fields &&
           a->n_port_fields == b->n_port_fields && a->n_messages == b->n_messages;
}

/* Records are passed around, so the path in one is never loaded unasked. */
static bool reopen_program(setup_t *setup, const cli_args *args, err_t *err) {
    scenario_t *scenario = &setup->scenario;
    const char *name = scenario->algorithm->name, *source = cli_text(args, "algorithm", NULL);
    if (!source && !algorithm_builtin(name, err))
        return FAIL(err, "the record is of %s, which is not built in; add --algorithm %s", name,
                    scenario->algorithm_source);
    scenario->algorithm_source = source ? source : name;
    if (!(setup->program = program_open(scenario->algorithm_source, err))) return false;
    return same_algorithm(program_algorithm(setup->program), scenario->algorithm) ||
           FAIL(err, "%s is not the algorithm %s that the record is of", scenario->algorithm_source,
                name);
}

bool setup_from_record(setup_t *setup, const cli_args *args, backlog_t *backlog, err_t *err) {
    const char *path = cli_text(args, "resume", NULL);
    if (!replay_record(setup, path, backlog, err)) return false;
    setup->world = setup->replay.world;
    scenario_t *scenario = &setup->scenario;
    *scenario = setup->replay.scenario;
    if (cli_has(args, "wake")) scenario->wake_all = cli_is(args, "wake", "all");
    if (cli_has(args, "engine")) scenario->in_process = cli_is(args, "engine", "inproc");
    if (!reopen_program(setup, args, err)) return false;

    bool overruled = cli_has(args, "graph") || cli_has(args, "place") || cli_has(args, "robots") ||
                     cli_has(args, "seed");
    log_note("resuming %s after round %" PRIu64 "%s", path, setup->world->totals.rounds,
             overruled ? "; the graph and the robots are the record's, not the options'" : "");
    return true;
}

void setup_clear(setup_t *setup) {
    if (setup->graph) {
        world_destroy(&setup->world);
        placement_clear(&setup->scenario.placement);
        graph_destroy(&setup->graph);
    }
    replay_clear(&setup->replay);
    program_destroy(&setup->program);
}
