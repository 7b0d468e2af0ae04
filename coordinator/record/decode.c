#include "coordinator/record/decode.h"

#include "coordinator/graph/measure.h"

totals_t decode_totals(const Record__Totals *message) {
    if (!message) return (totals_t){0};
    return (totals_t){message->rounds, message->moves,       message->broadcasts,
                      message->steps,  message->memory_bits, message->move_hash};
}

bool decode_onset(const Record__Onset *message, onset_t *onset, err_t *err) {
    onset_reset(onset, message->round);
    onset->by_operator = message->by_operator;
    onset->schedules = message->schedules;
    VEC_APPEND(&onset->lost, message->lost, message->n_lost);
    VEC_APPEND(&onset->active, message->active, message->n_active);
    return !message->n_degrees ||
           (onset->graph = graph_from_ports(message->n_degrees, message->degrees,
                                            message->n_neighbours, message->neighbours, err));
}

static bool restore_crowd(world_t *world, const Record__Snapshot__Crowd *message, err_t *err) {
    disperse_crowd shown;
    disperse_status status;
    likeness_t likeness = {.node = message->node, .order = decode_order(message->order)};
    if (!decode_crowd(message->robots, &world->shape, &shown, err) ||
        !decode_status(message->status, &status, err))
        return false;
    if (likeness.node >= world->graph->node_count || shown.highest > world->robot_count ||
        likeness.order.follow > world->robot_count ||
        shown.entry_port > graph_degree(world->graph, likeness.node))
        return FAIL(err, "it names a node, port or robot that is not there");
    FOR_EACH_ROBOT (robot, &shown)
        if (world->crowd_of.items[robot]) return FAIL(err, "robot %u is in it twice", robot);

    likeness.status = status;
    likeness.entry_port = shown.entry_port;
    likeness.memory = shown.memory;
    likeness.word_count = (uint32_t)message->robots->n_memory;
    crowd_t *crowd = crowd_new(&likeness);
    crowd->moved_in = world->totals.rounds;
    FOR_EACH_ROBOT (robot, &shown) crowd_append(crowd, robot);
    world_add_crowd(world, crowd);
    return true;
}

/* All but the lost robots, who are those that no crowd holds. */
static bool restore_standing(world_t *world, const Record__Snapshot *message, err_t *err) {
    onset_t standing = {0};
    bool sound =
        decode_onset(message->standing, &standing, err) &&
        (!standing.graph ||
         (standing.graph->node_count == world->graph->node_count &&
          graph_components(standing.graph).count == 1) ||
         FAIL(err, "its graph has other nodes, or is not connected")) &&
        (standing.round <= world->totals.rounds + 1 || FAIL(err, "its onset is out of order"));
    if (sound && standing.graph) world->graph = world->changed_graph = standing.graph;
    if (sound) standing.graph = NULL;
    world->begun = standing.round;
    world->lost_count = (uint32_t)standing.lost.count;
    if (world->lost_count) world->adversaries |= DISPERSE_LOSSES; /* An operator's, it may be. */
    schedule_t *schedule = &world->schedule;
    VEC_APPEND(&schedule->active, standing.active.items, standing.active.count);
    onset_clear(&standing);

    schedule->epochs = message->epochs;
    while (schedule->owed.count <= world->robot_count) VEC_PUSH(&schedule->owed, false);
    for (size_t i = 0; i < message->n_owed; i++) {
        disperse_id robot = message->owed[i];
        if (robot > world->robot_count || schedule->owed.items[robot])
            return FAIL(err, "its epoch cannot be waiting for robot %u", robot);
        schedule->owed_count += schedule->owed.items[robot] = true;
    }
    return sound;
}

static bool check_whole(const world_t *world, err_t *err) {
    uint32_t missing = 0;
    for (disperse_id robot = 1; robot <= world->robot_count; robot++) {
        if (!world_has(world, robot)) {
            if (++missing > world->lost_count) return FAIL(err, "robot %u is not in it", robot);
            continue;
        }
        disperse_id leader = world->crowd_of.items[robot]->likeness.order.follow;
        if (world_has(world, leader) && world_node_of(world, leader) != world_node_of(world, robot))
            return FAIL(err, "robot %u follows a robot on another node", robot);
    }
    const schedule_t *schedule = &world->schedule;
    FOR_EACH (robot, &schedule->active)
        if (!world_has(world, *robot) || (robot != schedule->active.items && robot[-1] >= *robot))
            return FAIL(err, "robot %u is active, and not there or out of order", *robot);
    for (disperse_id robot = 0; robot < schedule->owed.count; robot++)
        if (schedule->owed.items[robot] && !world_has(world, robot))
            return FAIL(err, "its epoch cannot be waiting for robot %u", robot);
    return missing == world->lost_count || FAIL(err, "a robot that is lost is in it");
}

bool decode_snapshot(world_t *world, const Record__Snapshot *message, err_t *err) {
    world->totals = decode_totals(message->totals);
    world->extent.has_gap = !message->extent; /* An older coordinator sends none. */
    if (message->extent)
        VEC_APPEND(&world->extent.seen, message->extent->seen, message->extent->n_seen);
    if (message->standing && !restore_standing(world, message, err)) return false;
    for (size_t i = 0; i < message->n_crowds; i++)
        if (!restore_crowd(world, message->crowds[i], err)) return false;
    return check_whole(world, err);
}
