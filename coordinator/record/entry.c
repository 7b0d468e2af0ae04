#include "coordinator/record/entry.h"

#include "common/text.h"
#include "proto/record.pb-c.h"

/* What the user typed may be any bytes, and a protobuf string must be UTF-8. */
static char *as_string(arena_t *arena, const char *text) {
    char *inert = text_inert(text ? text : "");
    char *copy = arena_copy(arena, inert, strlen(inert) + 1, 1);
    free(inert);
    return copy;
}

_Static_assert(sizeof(point_t) == 2 * sizeof(double), "positions travel as pairs");

static void describe_graph(arena_t *arena, const graph_t *graph, Record__Header *header) {
    header->n_degrees = graph->node_count;
    header->degrees = ARENA_ARRAY(arena, uint32_t, graph->node_count);
    header->n_neighbours = 2 * (size_t)graph->edge_count;
    header->neighbours = graph->neighbour;
    header->n_positions = graph->positions ? 2 * (size_t)graph->node_count : 0;
    header->positions = (double *)graph->positions;
    header->n_names = graph->names ? graph->node_count : 0;
    header->names = ARENA_ARRAY(arena, char *, header->n_names);
    for (node_t node = 0; node < graph->node_count; node++) {
        header->degrees[node] = graph_degree(graph, node);
        if (!graph->names) continue;
        name_buffer_t buffer;
        const char *name = graph_node_name(graph, node, &buffer);
        header->names[node] = arena_copy(arena, name, strlen(name) + 1, 1);
    }
}

#define PACK_ENTRY(arena, CASE, field)                                                             \
    codec_pack((arena), &(Record__Entry){PROTOBUF_C_MESSAGE_INIT(&record__entry__descriptor),      \
                                         RECORD__ENTRY__BODY_##CASE,                               \
                                         {.field = &(field)}}                                      \
                             .base)

bytes_t entry_of_header(arena_t *arena, const scenario_t *scenario) {
    Record__Header header = RECORD__HEADER__INIT;
    header.algorithm = (Wire__Algorithm *)scenario->algorithm;
    header.algorithm_source = as_string(arena, scenario->algorithm_source);
    header.graph_source = as_string(arena, scenario->graph_source);
    header.placement_source = as_string(arena, scenario->placement_source);
    header.seed = (int64_t)scenario->seed;
    header.wake_all = scenario->wake_all;
    header.in_process = scenario->in_process;
    header.open = scenario->open;
    header.n_start = scenario->placement.robot_count;
    header.start = scenario->placement.start;
    header.round_bound = scenario->round_bound;
    header.memory_bound = scenario->memory_bound;
    header.diameter = scenario->diameter;
    header.diameter_exact = scenario->diameter_exact;
    describe_graph(arena, scenario->graph, &header);
    if (algorithm_is_plain(scenario->algorithm)) return PACK_ENTRY(arena, HEADER, header);
    Record__Header versioned_header = header;
    versioned_header.model_version = MODEL_VERSION;
    return PACK_ENTRY(arena, VERSIONED_HEADER, versioned_header);
}

bytes_t entry_of_round(arena_t *arena, const round_t *played) {
    Record__Round round = RECORD__ROUND__INIT;
    round.number = played->number;
    round.actions = ARENA_ARRAY(arena, Wire__Action *, played->turns.count);
    FOR_EACH (turn, &played->turns)
        round.actions[round.n_actions++] = encode_action(arena, turn, 0, false);
    round.n_broadcasts = played->broadcasts.count;
    round.broadcasts = encode_broadcasts(arena, played->broadcasts.items, round.n_broadcasts);
    return PACK_ENTRY(arena, ROUND, round);
}

bytes_t entry_of_injection(arena_t *arena, disperse_id robot, node_t node) {
    Record__Injection injection = RECORD__INJECTION__INIT;
    injection.robot = robot;
    injection.node = node;
    return PACK_ENTRY(arena, INJECTION, injection);
}

static Record__Totals *encode_totals(arena_t *arena, const totals_t *totals) {
    Record__Totals *message = codec_new(arena, &record__totals__descriptor);
    message->rounds = totals->rounds;
    message->moves = totals->moves;
    message->broadcasts = totals->broadcasts;
    message->steps = totals->steps;
    message->memory_bits = totals->memory_bits;
    message->move_hash = totals->move_hash;
    return message;
}

bytes_t entry_of_result(arena_t *arena, const result_t *outcome) {
    Record__Result result = RECORD__RESULT__INIT;
    result.dispersed = outcome->dispersed;
    if (!outcome->dispersed) result.reason = as_string(arena, outcome->reason.text);
    result.totals = encode_totals(arena, &outcome->totals);
    result.open = outcome->open;
    result.run_seconds = outcome->run_seconds;
    return PACK_ENTRY(arena, RESULT, result);
}

static Record__Snapshot__Crowd *encode_whole_crowd(arena_t *arena, const world_t *world,
                                                   const crowd_t *crowd) {
    disperse_crowd shown = crowd_show(crowd, &world->shape, world->totals.rounds);
    Record__Snapshot__Crowd *message = codec_new(arena, &record__snapshot__crowd__descriptor);
    message->node = crowd->likeness.node;
    message->robots = encode_crowd(arena, &shown, &world->shape);
    message->status = (Wire__Status)crowd->likeness.status;
    message->order = encode_order(arena, &crowd->likeness.order);
    return message;
}

bytes_t entry_of_snapshot(arena_t *arena, const world_t *world) {
    Record__Snapshot snapshot = RECORD__SNAPSHOT__INIT;
    snapshot.totals = encode_totals(arena, &world->totals);
    snapshot.robot_count = world->robot_count;
    snapshot.extent = codec_new(arena, &record__snapshot__extent__descriptor);
    snapshot.extent->seen = world->extent.seen.items;
    snapshot.extent->n_seen = world->extent.seen.count;
    snapshot.crowds = ARENA_ARRAY(arena, Record__Snapshot__Crowd *, world->robot_count);
    for (disperse_id robot = 1; robot <= world->robot_count; robot++) {
        const crowd_t *crowd = world->crowd_of.items[robot];
        if (crowd->ranges[0].first == robot)
            snapshot.crowds[snapshot.n_crowds++] = encode_whole_crowd(arena, world, crowd);
    }
    return PACK_ENTRY(arena, SNAPSHOT, snapshot);
}
