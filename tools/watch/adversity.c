#include "tools/watch/adversity.h"

void adversity_clear(adversity_t *adversity) {
    VEC_FREE(&adversity->ranges);
    VEC_FREE(&adversity->removed);
    VEC_FREE(&adversity->added);
}

static void add_robot(adversity_t *adversity, disperse_id robot) {
    size_t count = adversity->ranges.count;
    if (count && adversity->ranges.items[count - 1].last == robot - 1) {
        adversity->ranges.items[count - 1].last = robot;
    } else {
        VEC_PUSH(&adversity->ranges, (disperse_range){robot, robot});
    }
}

bool adversity_call_roll(adversity_t *adversity, const world_t *world, uint32_t kind,
                         uint64_t round, event_t *event) {
    if (!world_is_scheduled(world)) return false;
    const schedule_t *schedule = &world->schedule;
    uint32_t count = 0;
    size_t next = 0;
    adversity->ranges.count = 0;
    for (disperse_id robot = 1; robot <= world->robot_count; robot++) {
        bool active = next < schedule->active.count && schedule->active.items[next] == robot;
        next += active;
        if (!world_has(world, robot) || active != (kind == KIND_ACTIVE)) continue;
        add_robot(adversity, robot);
        count++;
    }
    bool opens_epoch = round > world->totals.rounds && !schedule->owed_count;
    *event = (event_t){kind, round,
                       .roll = {adversity->ranges.items, adversity->ranges.count, count,
                                schedule->epochs + opens_epoch}};
    return count > 0;
}

/* Lists the edges of `graph` that `other` lacks. */
static void subtract(node_pairs_t *edges, const graph_t *graph, const graph_t *other) {
    node_t *last_seen_from = NEW_ARRAY(node_t, graph->node_count); /* 1 + a neighbour in `other` */
    edges->count = 0;
    for (node_t node = 0; node < graph->node_count; node++) {
        for (disperse_port port = 1; port <= graph_degree(other, node); port++)
            last_seen_from[graph_neighbour(other, node, port)] = node + 1;
        for (disperse_port port = 1; port <= graph_degree(graph, node); port++) {
            node_t far = graph_neighbour(graph, node, port);
            if (node < far && last_seen_from[far] != node + 1)
                VEC_PUSH(edges, (node_pair_t){node, far});
        }
    }
    free(last_seen_from);
}

bool adversity_compare_graphs(adversity_t *adversity, const world_t *world, const onset_t *onset,
                              event_t *event) {
    const graph_t *before = world->graph, *now = onset->graph;
    if (!now || !(now->edge_count || before->edge_count)) return false;
    subtract(&adversity->removed, before, now);
    subtract(&adversity->added, now, before);
    *event =
        (event_t){KIND_GRAPH, onset->round, .graph = {now, &adversity->removed, &adversity->added}};
    return adversity->removed.count || adversity->added.count ||
           memcmp(before->neighbour, now->neighbour, sizeof(node_t) * 2 * now->edge_count) != 0;
}
