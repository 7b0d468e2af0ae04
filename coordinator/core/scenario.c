#include "coordinator/core/scenario.h"

#include "common/codec.h"
#include "common/text.h"

#include <inttypes.h>
#include <stdio.h>

void result_count(result_t *result, const world_t *world) {
    result->robot_count = world->robot_count;
    result->totals = world->totals;
    result->calls = world->calls;
    result->lost = world->lost_count;
    result->epochs = world_epochs(world);
    result->fixed_memory_bits =
        world->totals.rounds ? extent_bits(&world->extent, world->robot_count) : 0;
}

err_t result_phrase(const result_t *result) {
    uint32_t living = result->robot_count - result->lost;
    err_t phrase;
    err_set(&phrase, "%u robot%s in %" PRIu64 " round%s", living, plural(living),
            result->totals.rounds, plural(result->totals.rounds));
    if (result->lost) err_set(&phrase, "%s, with %u more lost", phrase.text, result->lost);
    return phrase;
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

static adversary_t *open_adversary(const scenario_t *scenario, err_t *err) {
    return adversary_new(&scenario->adversary, scenario->graph, scenario->placement.robot_count,
                         scenario->open, scenario->seed, err);
}

static bool check_adversary(scenario_t *scenario, err_t *err) {
    scenario->most_lost = 0;
    if (!adversary_kinds(&scenario->adversary)) return true;
    adversary_t *adversary = open_adversary(scenario, err);
    if (!adversary) return false;
    scenario->most_lost = adversary_most_losses(adversary);
    adversary_destroy(&adversary);
    return true;
}

uint32_t scenario_hazards(const scenario_t *scenario) {
    return adversary_kinds(&scenario->adversary) & ~scenario->algorithm->survives;
}

bool scenario_check(scenario_t *scenario, err_t *err) {
    const Wire__Algorithm *algorithm = scenario->algorithm;
    const graph_t *graph = scenario->graph;
    if (algorithm->trees_only && graph->edge_count >= graph->node_count)
        return FAIL(err,
                    "%s is for trees, and this graph has a cycle (%u nodes, %u edges); use "
                    "--algorithm %s",
                    algorithm->name, graph->node_count, graph->edge_count,
                    algorithm->rooted_only ? "bfs-rooted" : "bfs");
    return (!algorithm->rooted_only || check_rooted(scenario, err)) &&
           check_adversary(scenario, err);
}

static uint32_t count_starts(const scenario_t *scenario) {
    bool *is_start = NEW_ARRAY(bool, scenario->graph->node_count);
    uint32_t starts = 0;
    for (uint32_t i = 0; i < scenario->placement.robot_count; i++) {
        starts += !is_start[scenario->placement.start[i]];
        is_start[scenario->placement.start[i]] = true;
    }
    free(is_start);
    return starts;
}

disperse_size scenario_size(const scenario_t *scenario) {
    const graph_t *graph = scenario->graph;
    return (disperse_size){graph->node_count,
                           graph->edge_count,
                           graph->max_degree,
                           scenario->diameter,
                           scenario->placement.robot_count,
                           count_starts(scenario),
                           scenario->most_lost,
                           (adversary_kinds(&scenario->adversary) & DISPERSE_SCHEDULER) != 0};
}

world_t *scenario_world(const scenario_t *scenario) {
    world_t *world = world_new(scenario->graph, decode_shape(scenario->algorithm),
                               scenario->placement.robot_count, scenario->placement.start);
    disperse_size size = scenario_size(scenario);
    world_brief(world, &size, scenario->seed);
    world->adversaries = adversary_kinds(&scenario->adversary);
    return world;
}

barrier_t *scenario_barrier(const scenario_t *scenario, world_t *world, bool wake_all, err_t *err) {
    adversary_t *adversary = NULL;
    if (world->adversaries && !(adversary = open_adversary(scenario, err))) return NULL;
    barrier_t *barrier = barrier_new(world, wake_all);
    barrier_face(barrier, adversary);
    return barrier;
}

bool scenario_bounds_apply(const scenario_t *scenario, const result_t *result) {
    return result->robot_count == scenario->placement.robot_count && !scenario_hazards(scenario) &&
           result->lost <= scenario->most_lost;
}

uint64_t scenario_round_limit(const scenario_t *scenario, uint32_t robot_count) {
    double edges = scenario->graph->edge_count;
    double limit = 100 * (edges + 1) * robot_count;
    double by_bound = 10 * (double)scenario->round_bound;
    if (scenario->round_bound && robot_count == scenario->placement.robot_count) {
        if (scenario_hazards(scenario)) { /* It may never end, and its bound may be exponential. */
            limit = MIN(limit, by_bound);
        } else if (!scenario->adversary.lose_gone) {
            limit = by_bound;
        }
    }
    return (uint64_t)MIN(limit + 1000, 1e18);
}

bool scenario_judge(const scenario_t *scenario, const result_t *result, err_t *err) {
    const totals_t *totals = &result->totals;
    if (!result->dispersed) return FAIL(err, "%s", result->reason.text);
    if (!scenario_bounds_apply(scenario, result)) return true;
    if (scenario->round_bound && result->epochs > scenario->round_bound)
        return FAIL(err, "it took %" PRIu64 " %s, above its bound of %" PRIu64, result->epochs,
                    adversary_kinds(&scenario->adversary) & DISPERSE_SCHEDULER ? "epochs"
                                                                               : "rounds",
                    scenario->round_bound);
    if (scenario->memory_bound && totals->memory_bits > scenario->memory_bound)
        return FAIL(err, "a robot kept %" PRIu64 " bits, above its bound of %" PRIu64,
                    totals->memory_bits, scenario->memory_bound);
    return true;
}
