/* The start of a round under an adversary. */
#include "coordinator/core/world.h"
#include "coordinator/graph/measure.h"

static bool check_robots(const world_t *world, const robots_t *robots, err_t *err) {
    disperse_id previous = 0;
    FOR_EACH (robot, robots) {
        if (*robot <= previous || !world_has(world, *robot))
            return FAIL(err, "robot %u is not there, or is named out of order", *robot);
        previous = *robot;
    }
    return true;
}

bool world_check_onset(const world_t *world, const onset_t *onset, err_t *err) {
    uint32_t used = 0;
    if (onset->lost.count && !onset->by_operator) used |= DISPERSE_LOSSES;
    if (onset->schedules) used |= DISPERSE_SCHEDULER;
    if (onset->graph) used |= DISPERSE_CHANGES;
    if (onset->round != world->totals.rounds + 1) return FAIL(err, "it is out of order");
    if (onset->by_operator && used) return FAIL(err, "an operator can only lose robots");
    if (used & ~world->adversaries) return FAIL(err, "the run has no such adversary");
    if (onset->graph && (onset->graph->node_count != world->graph->node_count ||
                         graph_components(onset->graph).count != 1))
        return FAIL(err, "the new graph has other nodes, or is not connected");
    return check_robots(world, &onset->lost, err) && check_robots(world, &onset->active, err);
}

/* Every order on its node was a promise about a world with this robot in it. */
static void lose(world_t *world, disperse_id robot) {
    crowd_t *crowd = world->crowd_of.items[robot];
    node_t node = crowd->likeness.node;
    world->crowd_of.items[robot] = NULL;
    world->with_status[crowd->likeness.status]--;
    world->lost_count++;
    schedule_forget(&world->schedule, robot);
    if (crowd->count > 1) {
        crowd_remove(crowd, robot);
    } else {
        world_remove_crowd(world, crowd);
    }
    world_rouse(world, node, DISPERSE_EVERYONE);
}

/* The port of `node` that leads to `neighbour`, or 0. */
static disperse_port port_to(const graph_t *graph, node_t node, node_t neighbour) {
    bool from_far_side = graph_degree(graph, neighbour) < graph_degree(graph, node);
    node_t near = from_far_side ? neighbour : node, far = from_far_side ? node : neighbour;
    for (disperse_port port = 1; port <= graph_degree(graph, near); port++)
        if (graph_neighbour(graph, near, port) == far)
            return from_far_side ? graph_entry_port(graph, near, port) : port;
    return 0;
}

/* An entry port becomes its edge's new number, or 0 if the edge is gone. */
static void change_graph(world_t *world, graph_t *graph) {
    for (node_t node = 0; node < graph->node_count; node++) {
        crowd_t *crowd;
        LIST_FOREACH (crowd, &world->crowds_at[node], on_node) {
            disperse_port *port = &crowd->likeness.entry_port;
            if (*port) *port = port_to(graph, node, graph_neighbour(world->graph, node, *port));
        }
    }
    graph_destroy(&world->changed_graph);
    world->graph = world->changed_graph = graph;
}

/* The orders that stand were promises about a world without losses. */
static void admit_losses(world_t *world) {
    bool kept_orders = world_keeps_orders(world);
    world->adversaries |= DISPERSE_LOSSES;
    if (!kept_orders || world_keeps_orders(world)) return;
    for (node_t node = 0; node < world->graph->node_count; node++)
        world_rouse(world, node, DISPERSE_EVERYONE);
}

void world_begin(world_t *world, onset_t *onset) {
    if (onset->by_operator) {
        admit_losses(world);
    } else {
        world->begun = onset->round;
    }
    world->formed.count = world->moves.count = 0;
    world->shown_round = 0;
    if (onset->schedules) {
        world->schedule.active.count = 0;
        VEC_APPEND(&world->schedule.active, onset->active.items, onset->active.count);
    }
    FOR_EACH (robot, &onset->lost) lose(world, *robot);
    if (onset->graph) change_graph(world, onset->graph);
    onset->graph = NULL;
}
