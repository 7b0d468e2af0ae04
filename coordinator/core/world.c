#include "coordinator/core/world.h"

#include "common/random.h"

#include <inttypes.h>
#include <stdio.h>

static void make_room_for_robot(world_t *world) {
    VEC_PUSH(&world->crowd_of, NULL);
    VEC_PUSH(&world->last_turn_of, NULL);
    VEC_PUSH(&world->spoke, false);
}

world_t *world_new_blank(const graph_t *graph, shape_t shape, uint32_t robot_count) {
    world_t *world = NEW(world_t);
    world->graph = world->given_graph = graph;
    world->shape = shape;
    world->robot_count = robot_count;
    world->crowds_at = NEW_ARRAY(crowd_list_t, graph->node_count);
    world->stepper_marks = NEW_ARRAY(uint8_t, graph->node_count);
    world->agenda = agenda_new(robot_count);
    for (uint32_t robot = 0; robot <= robot_count; robot++) make_room_for_robot(world);
    return world;
}

void world_add_crowd(world_t *world, crowd_t *crowd) {
    FOR_EACH_ROBOT (robot, crowd) world->crowd_of.items[robot] = crowd;
    LIST_INSERT_HEAD(&world->crowds_at[crowd->likeness.node], crowd, on_node);
    agenda_file(world->agenda, crowd, world->totals.rounds);
    world->with_status[crowd->likeness.status] += crowd->count;
    world->shown_round = 0;
}

void world_remove_crowd(world_t *world, crowd_t *crowd) {
    LIST_REMOVE(crowd, on_node);
    agenda_remove(world->agenda, crowd);
    crowd_destroy(&crowd);
}

void world_rouse(world_t *world, node_t node, disperse_range robots) {
    crowd_t *crowd;
    LIST_FOREACH (crowd, &world->crowds_at[node], on_node)
        if (crowd_lowest(crowd) <= robots.last && crowd_highest(crowd) >= robots.first)
            agenda_hasten(world->agenda, crowd, world->totals.rounds + 1);
}

static crowd_t *new_starters(const world_t *world, node_t node) {
    disperse_word *zeros = NEW_ARRAY(disperse_word, world->shape.fields);
    crowd_t *crowd =
        crowd_new(&(likeness_t){.node = node, .word_count = world->shape.fields, .memory = zeros});
    free(zeros);
    return crowd;
}

world_t *world_new(const graph_t *graph, shape_t shape, uint32_t robot_count, const node_t *start) {
    world_t *world = world_new_blank(graph, shape, robot_count);
    world->calls.known = true;
    crowd_t **starters = NEW_ARRAY(crowd_t *, graph->node_count);
    for (uint32_t i = 0; i < robot_count; i++) {
        if (!starters[start[i]]) starters[start[i]] = new_starters(world, start[i]);
        crowd_append(starters[start[i]], i + 1);
    }
    for (node_t node = 0; node < graph->node_count; node++)
        if (starters[node]) world_add_crowd(world, starters[node]);
    free(starters);
    return world;
}

void world_destroy(world_t **handle) {
    world_t *world = *handle;
    if (!world) return;
    for (node_t node = 0; node < world->graph->node_count; node++) {
        for (crowd_t *crowd = LIST_FIRST(&world->crowds_at[node]), *next; crowd; crowd = next) {
            next = LIST_NEXT(crowd, on_node);
            crowd_destroy(&crowd);
        }
    }
    free(world->crowds_at);
    free(world->stepper_marks);
    VEC_FREE(&world->extent.seen);
    agenda_destroy(&world->agenda);
    VEC_FREE(&world->crowd_of);
    VEC_FREE(&world->formed);
    VEC_FREE(&world->moves);
    VEC_FREE(&world->last_turn_of);
    VEC_FREE(&world->last_turns);
    VEC_FREE(&world->spoke);
    VEC_FREE(&world->formed_by_hash);
    VEC_FREE(&world->entered);
    VEC_FREE(&world->unsorted);
    sorter_clear(&world->sorter);
    arena_clear(&world->scenes);
    schedule_clear(&world->schedule);
    graph_destroy(&world->changed_graph);
    free(world);
    *handle = NULL;
}

void world_brief(world_t *world, const disperse_size *size, uint64_t seed) {
    uint32_t knows = world->shape.knows;
    world->seed = seed;
    world->known =
        (disperse_size){.nodes = knows & DISPERSE_KNOWS_NODES ? size->nodes : 0,
                        .edges = knows & DISPERSE_KNOWS_EDGES ? size->edges : 0,
                        .max_degree = knows & DISPERSE_KNOWS_MAX_DEGREE ? size->max_degree : 0,
                        .diameter = knows & DISPERSE_KNOWS_DIAMETER ? size->diameter : 0,
                        .robots = knows & DISPERSE_KNOWS_ROBOTS ? world->robot_count : 0};
}

/* Every order was a promise about the old k. */
static void tell_of_newcomer(world_t *world) {
    world->known.robots++;
    for (disperse_id robot = 1; robot <= world->robot_count; robot++)
        if (world_has(world, robot))
            agenda_hasten(world->agenda, world->crowd_of.items[robot], world->totals.rounds + 1);
}

disperse_id world_inject(world_t *world, node_t node) {
    if (world->shape.knows & DISPERSE_KNOWS_ROBOTS) tell_of_newcomer(world);
    crowd_t *crowd;
    LIST_FOREACH (crowd, &world->crowds_at[node], on_node)
        if (crowd->likeness.order.on_arrival && !crowd->likeness.order.by_port)
            agenda_hasten(world->agenda, crowd, world->totals.rounds + 1);

    crowd = new_starters(world, node);
    crowd_append(crowd, ++world->robot_count);
    make_room_for_robot(world);
    world_add_crowd(world, crowd);
    return world->robot_count;
}

bool world_check_dispersed(const world_t *world, err_t *err) {
    disperse_id *first_on = NEW_ARRAY(disperse_id, world->graph->node_count);
    bool dispersed = true;
    for (disperse_id robot = 1; dispersed && robot <= world->robot_count; robot++) {
        if (!world_has(world, robot)) continue;
        node_t node = world_node_of(world, robot);
        name_buffer_t name;
        if (first_on[node])
            dispersed = FAIL(err, "robots %u and %u have both %s on node %s", first_on[node], robot,
                             world->shape.ends_at_rest ? "come to rest" : "settled",
                             graph_node_name(world->given_graph, node, &name));
        first_on[node] = robot;
    }
    free(first_on);
    return dispersed;
}

digest_t totals_digest(const totals_t *totals) {
    digest_t digest;
    snprintf(digest.text, sizeof digest.text, "%016" PRIx64,
             random_mix(totals->move_hash + random_mix(totals->moves)));
    return digest;
}
