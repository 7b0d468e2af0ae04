/* What robots see. All on a node see the same, so that is put together once for a round. */
#include "coordinator/core/world.h"

#include "common/random.h"
#include "common/view.h"

struct scene {
    const disperse_neighbour *neighbours; /* for an algorithm that has sight */
    uint32_t robot_count;
    size_t crowd_count;
    const disperse_crowd *crowds;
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

static void join_crowds(world_t *world, struct scene *scene) {
    disperse_view split = {
        .id = scene->crowds->lowest, .crowd_count = scene->crowd_count, .crowds = scene->crowds};
    disperse_view joined = view_unite_crowds(&world->scenes, &split, &world->shape);
    scene->crowd_count = joined.crowd_count;
    scene->crowds = joined.crowds;
}

/* Gives each crowd on the node its scene. */
static void set_scene(world_t *world, node_t node, uint64_t round) {
    robots_t *lowest = &world->unsorted;
    lowest->count = 0;
    crowd_t *crowd;
    LIST_FOREACH (crowd, &world->crowds_at[node], on_node) VEC_PUSH(lowest, crowd_lowest(crowd));
    robots_sort(lowest, &world->sorter);

    struct scene *scene =
        arena_take(&world->scenes, 1, sizeof *scene + lowest->count * sizeof(disperse_crowd));
    disperse_crowd *crowds = (disperse_crowd *)(scene + 1);
    uint32_t robot_count = 0;
    for (size_t i = 0; i < lowest->count; i++) {
        crowd = world->crowd_of.items[lowest->items[i]];
        crowd->scene = scene;
        crowd->pass = world->pass;
        crowds[i] = world_show(world, crowd, round - 1);
        robot_count += crowd->count;
    }
    *scene = (struct scene){world->shape.has_sight ? look_around(world, node) : NULL, robot_count,
                            lowest->count, crowds};
    if (!world->shown_split) join_crowds(world, scene);
}

static request_t *look(world_t *world, disperse_id robot, uint64_t round, bool split) {
    if (world->shown_round != round || world->shown_split != split) {
        world->shown_round = round;
        world->shown_split = split;
        world->pass++;
        arena_reset(&world->scenes);
    }
    const crowd_t *crowd = world->crowd_of.items[robot];
    node_t node = crowd->likeness.node;
    if (crowd->pass != world->pass) set_scene(world, node, round);

    disperse_crowd own = world_show(world, crowd, round - 1);
    uint64_t coins = world->shape.tosses_coins ? random_one_way(world->seed, robot, round) : 0;
    world->request = (request_t){.status = crowd->likeness.status,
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
                                          .no_shortcuts = !world_allows_shortcuts(world)}};
    return &world->request;
}

request_t *world_look(world_t *world, disperse_id robot, uint64_t round) {
    return look(world, robot, round, false);
}

/* Under an adversary that it was not written for, any algorithm may come to read the split. */
request_t *world_look_split(world_t *world, disperse_id robot, uint64_t round) {
    return look(world, robot, round, world_keeps_orders(world));
}
