#include "coordinator/core/scenario.h"

#include "common/codec.h"
#include "common/text.h"

#include <inttypes.h>
#include <stdio.h>

void result_count(result_t *result, const world_t *world) {
    result->robot_count = world->robot_count;
    result->totals = world->totals;
    result->fixed_memory_bits =
        world->totals.rounds ? extent_bits(&world->extent, world->robot_count) : 0;
}

static bool check_rooted(const scenario_t *scenario, err_t *err) {
    const placement_t *placement = &scenario->placement;
    uint32_t other = 1;
    while (other < placement->robot_count && placement->start[other] == placement->start[0])
        other++;
    if (other >= placement->robot_count) return true;

    const char *name = scenario->algorithm->name;
    char advice[80] = "";
    if (text_ends_with(name, "-rooted"))
        snprintf(advice, sizeof advice, ", or --algorithm %.*s",
                 (int)(strlen(name) - strlen("-rooted")), name);
    name_buffer_t first, second;
    return FAIL(err,
                "%s needs all robots on one node, but robot 1 starts on %s and robot %u on %s; "
                "use --place root%s",
                name, graph_node_name(scenario->graph, placement->start[0], &first), other + 1,
                graph_node_name(scenario->graph, placement->start[other], &second), advice);
}

bool scenario_check(const scenario_t *scenario, err_t *err) {
    const Wire__Algorithm *algorithm = scenario->algorithm;
    const graph_t *graph = scenario->graph;
    if (algorithm->trees_only && graph->edge_count >= graph->node_count)
        return FAIL(err,
                    "%s is for trees, and this graph has a cycle (%u nodes, %u edges); use "
                    "--algorithm %s",
                    algorithm->name, graph->node_count, graph->edge_count,
                    algorithm->rooted_only ? "bfs-rooted" : "bfs");
    return !algorithm->rooted_only || check_rooted(scenario, err);
}

disperse_size scenario_size(const scenario_t *scenario) {
    const graph_t *graph = scenario->graph;
    return (disperse_size){graph->node_count, graph->edge_count, graph->max_degree,
                           scenario->diameter, scenario->placement.robot_count};
}

world_t *scenario_world(const scenario_t *scenario) {
    world_t *world = world_new(scenario->graph, decode_shape(scenario->algorithm),
                               scenario->placement.robot_count, scenario->placement.start);
    disperse_size size = scenario_size(scenario);
    world_brief(world, &size, scenario->seed);
    return world;
}

uint64_t scenario_round_limit(const scenario_t *scenario, uint32_t robot_count) {
    double edges = scenario->graph->edge_count;
    double limit = 100 * (edges + 1) * robot_count;
    if (scenario->round_bound && robot_count == scenario->placement.robot_count)
        limit = 10 * (double)scenario->round_bound;
    return (uint64_t)MIN(limit + 1000, 1e18);
}

bool scenario_judge(const scenario_t *scenario, const result_t *result, err_t *err) {
    const totals_t *totals = &result->totals;
    if (!result->dispersed) return FAIL(err, "%s", result->reason.text);
    if (scenario->round_bound && totals->rounds > scenario->round_bound)
        return FAIL(err, "it took %" PRIu64 " rounds, above its bound of %" PRIu64, totals->rounds,
                    scenario->round_bound);
    if (scenario->memory_bound && totals->memory_bits > scenario->memory_bound)
        return FAIL(err, "a robot kept %" PRIu64 " bits, above its bound of %" PRIu64,
                    totals->memory_bits, scenario->memory_bound);
    return true;
}
