/* What robots see. All on a node see the same, so that is put together once for a round. */
#include "coordinator/core/world.h"

#include "common/random.h"

struct scene {
    const disperse_neighbour *neighbours; /* for an algorithm that has sight */
    uint32_t robot_count, crowd_count;
    disperse_crowd crowds[];
};

static disperse_neighbour seen_from_afar(const world_t *world, node_t node) {
    disperse_neighbour seen = {0};
    const crowd_t *crowd;
    LIST_FOREACH (crowd, &world->crowds_at[node], on_node) {
        if (!seen.count || crowd_lowest(crowd) < seen.lowest) seen.lowest = crowd_lowest(crowd);
        seen.count += crowd->count;
    }
    return seen;
}

static const disperse_neighbour *look_around(world_t *world, node_t node) {
    uint32_t degree = graph_degree(world->graph, node);
    disperse_neighbour *neighbours = ARENA_ARRAY(&world->scenes, disperse_neighbour, degree);
    for (disperse_port port = 1; port <= degree; port++)
        neighbours[port - 1] = seen_from_afar(world, graph_neighbour(world->graph, node, port));
    return neighbours;
}

/* Gives each crowd on the node its scene. */
static void set_scene(world_t *world, node_t node, uint64_t round) {
    robots_t *lowest = &world->unsorted;
    lowest->count = 0;
    crowd_t *crowd;
    LIST_FOREACH (crowd, &world->crowds_at[node], on_node) VEC_PUSH(lowest, crowd_lowest(crowd));
    robots_sort(lowest, &world->sorter);

    struct scene *scene =
        arena_take(&world->scenes, 1, sizeof *scene + lowest->count * sizeof *scene->crowds);
    *scene = (struct scene){world->shape.has_sight ? look_around(world, node) : NULL};
    FOR_EACH (robot, lowest) {
        crowd = world->crowd_of.items[*robot];
        crowd->scene = scene;
        crowd->pass = world->pass;
        scene->crowds[scene->crowd_count++] = world_show(world, crowd, round - 1);
        scene->robot_count += crowd->count;
    }
}

request_t world_look(world_t *world, disperse_id robot, uint64_t round) {
    if (world->shown_round != round) {
        world->shown_round = round;
        world->pass++;
        arena_reset(&world->scenes);
    }
    const crowd_t *crowd = world->crowd_of.items[robot];
    node_t node = crowd->likeness.node;
    if (crowd->pass != world->pass) set_scene(world, node, round);

    disperse_crowd own = world_show(world, crowd, round - 1);
    uint64_t coins = world->shape.tosses_coins ? random_one_way(world->seed, robot, round) : 0;
    return (request_t){.status = crowd->likeness.status,
                       .coins = coins,
                       .view = {.round = round,
                                .id = robot,
                                .degree = graph_degree(world->graph, node),
                                .entry_port = own.entry_port,
                                .memory = own.memory,
                                .port_rows = own.port_rows,
                                .robot_count = crowd->scene->robot_count,
                                .crowd_count = crowd->scene->crowd_count,
                                .crowds = crowd->scene->crowds,
                                .known = &world->known,
                                .neighbours = crowd->scene->neighbours,
                                .orders_ignored = !world_keeps_orders(world)}};
}
