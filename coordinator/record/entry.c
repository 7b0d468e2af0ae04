#include "coordinator/record/entry.h"

#include "common/text.h"
#include "proto/record.pb-c.h"

/* What the user typed may be any bytes, and a protobuf string must be UTF-8. */
static char *as_string(arena_t *arena, const char *text) {
    char *inert = text_inert(text ? text : "");
    char *copy = arena_string(arena, inert);
    free(inert);
    return copy;
}

/* For a text that is read again on resuming. What names a node or a robot is UTF-8 already. */
static char *as_it_is(const char *text) {
    return (char *)(text ? text : "");
}

_Static_assert(sizeof(point_t) == 2 * sizeof(double), "positions travel as pairs");

static uint32_t *degrees_of(arena_t *arena, const graph_t *graph) {
    uint32_t *degrees = ARENA_ARRAY(arena, uint32_t, graph->node_count);
    for (node_t node = 0; node < graph->node_count; node++)
        degrees[node] = graph_degree(graph, node);
    return degrees;
}

static void describe_graph(arena_t *arena, const graph_t *graph, Record__Header *header) {
    header->n_degrees = graph->node_count;
    header->degrees = degrees_of(arena, graph);
    header->n_neighbours = 2 * (size_t)graph->edge_count;
    header->neighbours = graph->neighbour;
    header->n_positions = graph->positions ? 2 * (size_t)graph->node_count : 0;
    header->positions = (double *)graph->positions;
    header->n_names = graph->names ? graph->node_count : 0;
    header->names = ARENA_ARRAY(arena, char *, header->n_names);
    for (node_t node = 0; node < header->n_names; node++) {
        name_buffer_t buffer;
        const char *name = graph_node_name(graph, node, &buffer);
        header->names[node] = arena_string(arena, name);
    }
}

/* See `fenced` in proto/record.proto. */
static void put_up_fence(arena_t *arena, Record__Header *header) {
    const Wire__Algorithm *own = header->algorithm;
    Wire__MessageKind *fence = codec_new(arena, &wire__message_kind__descriptor);
    fence->name = "ResumeWithALaterRelease";
    Wire__MessageKind **kinds = ARENA_ARRAY(arena, Wire__MessageKind *, own->n_messages + 1);
    for (size_t i = 0; i < own->n_messages; i++) kinds[i] = own->messages[i];
    kinds[own->n_messages] = fence;
    header->algorithm = arena_copy(arena, own, 1, sizeof *own);
    header->algorithm->messages = kinds;
    header->algorithm->n_messages++;
    header->fenced = true;
}

#define PACK_ENTRY(arena, CASE, field)                                                             \
    codec_pack((arena), &(Record__Entry){PROTOBUF_C_MESSAGE_INIT(&record__entry__descriptor),      \
                                         RECORD__ENTRY__BODY_##CASE,                               \
                                         {.field = &(field)}}                                      \
                             .base)

bytes_t entry_of_header(arena_t *arena, const scenario_t *scenario) {
    Record__Header header = RECORD__HEADER__INIT;
    header.algorithm = (Wire__Algorithm *)scenario->algorithm;
    if (algorithm_has_shortcuts(scenario->algorithm)) put_up_fence(arena, &header);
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
    const adversary_spec *adversary = &scenario->adversary;
    if (algorithm_is_plain(scenario->algorithm) && !adversary_kinds(adversary) &&
        !scenario->intervention_count)
        return PACK_ENTRY(arena, HEADER, header);
    Record__Header versioned_header = header;
    versioned_header.lose = as_it_is(adversary->lose);
    versioned_header.scheduler = as_it_is(adversary->scheduler);
    versioned_header.changes = as_it_is(adversary->changes);
    versioned_header.lose_gone = adversary->lose_gone;
    versioned_header.most_lost = scenario->most_lost;
    versioned_header.interventions = (char **)scenario->interventions;
    versioned_header.n_interventions = scenario->intervention_count;
    versioned_header.model_version = MODEL_VERSION;
    return PACK_ENTRY(arena, VERSIONED_HEADER, versioned_header);
}

static Record__Onset encode_onset(arena_t *arena, const onset_t *onset) {
    Record__Onset message = RECORD__ONSET__INIT;
    message.round = onset->round;
    message.n_lost = onset->lost.count;
    message.lost = onset->lost.items;
    message.by_operator = onset->by_operator;
    message.schedules = onset->schedules;
    message.n_active = onset->active.count;
    message.active = onset->active.items;
    if (!onset->graph) return message;
    message.n_degrees = onset->graph->node_count;
    message.degrees = degrees_of(arena, onset->graph);
    message.n_neighbours = 2 * (size_t)onset->graph->edge_count;
    message.neighbours = onset->graph->neighbour;
    return message;
}

bytes_t entry_of_onset(arena_t *arena, const onset_t *planned) {
    Record__Onset onset = encode_onset(arena, planned);
    return PACK_ENTRY(arena, ONSET, onset);
}

bytes_t entry_of_round(arena_t *arena, const round_t *played, timing_t *timing) {
    Record__Round round = RECORD__ROUND__INIT;
    round.number = played->number;
    round.shortcuts = played->shortcuts;
    round.actions = ARENA_ARRAY(arena, Wire__Action *, played->turns.count);
    FOR_EACH (turn, &played->turns)
        round.actions[round.n_actions++] = encode_action(arena, turn, 0, false);
    round.n_broadcasts = played->broadcasts.count;
    round.broadcasts = encode_broadcasts(arena, played->broadcasts.items, round.n_broadcasts);
    if (timing) round.timing = timing_encode(timing, played, arena);
    return PACK_ENTRY(arena, ROUND, round);
}

bytes_t entry_of_injection(arena_t *arena, disperse_id robot, const newcomer_t *newcomer) {
    Record__Injection injection = RECORD__INJECTION__INIT;
    injection.robot = robot;
    injection.node = newcomer->node;
    injection.origin = newcomer->origin;
    injection.invitation = as_it_is(newcomer->invitation);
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
    disperse_crowd shown = world_show(world, crowd, world->totals.rounds);
    Record__Snapshot__Crowd *message = codec_new(arena, &record__snapshot__crowd__descriptor);
    message->node = crowd->likeness.node;
    message->robots = encode_crowd(arena, &shown, &world->shape);
    message->status = (Wire__Status)crowd->likeness.status;
    message->order = encode_order(arena, &crowd->likeness.order);
    return message;
}

static void describe_adversity(arena_t *arena, const world_t *world, Record__Snapshot *snapshot) {
    const schedule_t *schedule = &world->schedule;
    onset_t standing = {world->begun,
                        {ARENA_ARRAY(arena, disperse_id, world->lost_count)},
                        world->changed_graph,
                        world_is_scheduled(world),
                        schedule->active};
    snapshot->epochs = schedule->epochs;
    snapshot->owed = ARENA_ARRAY(arena, disperse_id, schedule->owed_count);
    for (disperse_id robot = 1; robot <= world->robot_count; robot++) {
        if (!world_has(world, robot)) standing.lost.items[standing.lost.count++] = robot;
        if (schedule->owed_count && schedule_awaits(schedule, robot))
            snapshot->owed[snapshot->n_owed++] = robot;
    }
    snapshot->standing = arena_take(arena, 1, sizeof *snapshot->standing);
    *snapshot->standing = encode_onset(arena, &standing);
}

bytes_t entry_of_snapshot(arena_t *arena, const world_t *world, const timing_t *timing) {
    Record__Snapshot snapshot = RECORD__SNAPSHOT__INIT;
    snapshot.totals = encode_totals(arena, &world->totals);
    snapshot.robot_count = world->robot_count;
    snapshot.extent = codec_new(arena, &record__snapshot__extent__descriptor);
    snapshot.extent->seen = world->extent.seen.items;
    snapshot.extent->n_seen = world->extent.seen.count;
    snapshot.crowds = ARENA_ARRAY(arena, Record__Snapshot__Crowd *, world->robot_count);
    for (disperse_id robot = 1; robot <= world->robot_count; robot++) {
        const crowd_t *crowd = world->crowd_of.items[robot];
        if (crowd && crowd->ranges[0].first == robot)
            snapshot.crowds[snapshot.n_crowds++] = encode_whole_crowd(arena, world, crowd);
    }
    if (world->adversaries) describe_adversity(arena, world, &snapshot);
    if (timing) snapshot.hosts = timing_name_hosts(timing, 0, arena);
    return PACK_ENTRY(arena, SNAPSHOT, snapshot);
}
