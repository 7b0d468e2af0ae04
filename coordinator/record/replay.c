#include "coordinator/record/replay.h"

#include "coordinator/record/decode.h"

#include <inttypes.h>
#include <math.h>

#define TELL(replay, event, ...)                                                                   \
    ((replay)->listener.event ? (replay)->listener.event((replay)->listener.context, __VA_ARGS__)  \
                              : (void)0)

enum { MOST_FIELDS = 1 << 12 };

void replay_clear(replay_t *replay) {
    world_destroy(&replay->world);
    graph_destroy(&replay->graph);
    arena_clear(&replay->header_arena);
    onset_clear(&replay->onset);
    round_clear(&replay->round);
    timing_clear(&replay->timing);
    VEC_FREE(&replay->newcomers);
    replay->concluded = false;
    replay->result = (result_t){0};
}

static bool read_graph(replay_t *replay, const Record__Header *header, err_t *err) {
    size_t nodes = header->n_degrees;
    if ((header->n_names && header->n_names != nodes) ||
        (header->n_positions && header->n_positions != 2 * nodes))
        return FAIL(err, "the header's names or positions do not match its nodes");
    graph_t *graph = replay->graph =
        graph_from_ports(nodes, header->degrees, header->n_neighbours, header->neighbours, err);
    if (!graph) return false;
    if (header->n_positions)
        graph->positions = alloc_copy(header->positions, nodes, sizeof(point_t));
    return !header->n_names || graph_set_names(graph, header->names, err);
}

static bool check_header(const Record__Header *header, err_t *err) {
    if (header->model_version > MODEL_VERSION)
        return FAIL(err, "the run needs version %u of the model, and this release has version %d",
                    header->model_version, MODEL_VERSION);
    if (!header->algorithm || header->algorithm->n_fields > MOST_FIELDS ||
        (header->fenced && !header->algorithm->n_messages))
        return FAIL(err, "the header has no sound algorithm");
    if (!header->n_start || header->n_start > header->n_degrees)
        return FAIL(err, "the header has %zu robots on %zu nodes", header->n_start,
                    header->n_degrees);
    for (size_t i = 0; i < header->n_start; i++)
        if (header->start[i] >= header->n_degrees)
            return FAIL(err, "robot %zu starts on a node that is not there", i + 1);
    return true;
}

static bool read_header(replay_t *replay, const Record__Header *header, err_t *err) {
    arena_t holding_header = replay->round.arena;
    replay->round.arena = (arena_t){0};
    replay_clear(replay);
    replay->header_arena = holding_header;
    if (!check_header(header, err) || !read_graph(replay, header, err)) return false;
    if (header->fenced) header->algorithm->n_messages--;

    replay->scenario = (scenario_t){
        .algorithm = header->algorithm,
        .graph = replay->graph,
        .placement = {(uint32_t)header->n_start, header->start},
        .algorithm_source = header->algorithm_source,
        .graph_source = header->graph_source,
        .placement_source = header->placement_source,
        .seed = (uint64_t)header->seed,
        .wake_all = header->wake_all,
        .in_process = header->in_process,
        .open = header->open,
        .adversary = {header->lose, header->scheduler, header->changes, header->lose_gone},
        .most_lost = header->most_lost,
        .interventions = header->interventions,
        .intervention_count = header->n_interventions,
        .round_bound = header->round_bound,
        .memory_bound = header->memory_bound,
        .diameter = header->diameter,
        .diameter_exact = header->diameter_exact};
    replay->world = scenario_world(&replay->scenario);
    TELL(replay, started, replay);
    return true;
}

static bool read_turns(const world_t *world, const Record__Round *message, round_t *round,
                       err_t *err) {
    VEC_RESIZE(&round->turns, message->n_actions);
    for (size_t i = 0; i < message->n_actions; i++) {
        turn_t *turn = &round->turns.items[i];
        if (!decode_action(&round->arena, message->actions[i], turn, err)) return false;
        if (!world_has(world, turn->robot)) return FAIL(err, "there is no robot %u", turn->robot);
        if (turn->memory && !shape_fits(&world->shape, turn->word_count))
            return FAIL(err, "robot %u's memory is not what the algorithm declares", turn->robot);
        turn->said = NULL;
    }
    return true;
}

static bool read_broadcasts(const world_t *world, const Record__Round *message, round_t *round,
                            err_t *err) {
    const disperse_broadcast *said =
        decode_broadcasts(&round->arena, message->broadcasts, message->n_broadcasts, err);
    if (!said) return false;
    for (size_t i = 0; i < message->n_broadcasts; i++) {
        if (!broadcast_check(&said[i], &world->shape, world->robot_count, err)) return false;
        if (!world_has(world, said[i].sender) || (i && said[i].to < said[i - 1].to))
            return FAIL(err, "a broadcast has no sender, or is out of order");
    }
    VEC_APPEND(&round->broadcasts, said, message->n_broadcasts);
    return true;
}

static bool read_round(replay_t *replay, const Record__Round *message, err_t *err) {
    round_t *round = &replay->round;
    round->number = message->number;
    if (!read_turns(replay->world, message, round, err) ||
        !read_broadcasts(replay->world, message, round, err) ||
        !timing_decode(&replay->timing, message->timing, round, replay->world->robot_count, err))
        return FAIL_IN(err, "round %" PRIu64, round->number);
    if (!world_admit(replay->world, round, err)) return false;
    if (!replay->world->totals.rounds && !message->shortcuts) world_forgo_shortcuts(replay->world);
    TELL(replay, before_round, replay, round);
    world_commit(replay->world, round);
    TELL(replay, after_round, replay, round);
    return true;
}

static bool read_onset(replay_t *replay, const Record__Onset *message, err_t *err) {
    onset_t *onset = &replay->onset;
    if (!decode_onset(message, onset, err) || !world_check_onset(replay->world, onset, err))
        return FAIL_IN(err, "the onset of round %" PRIu64, message->round);
    TELL(replay, before_onset, replay, onset);
    world_begin(replay->world, onset);
    TELL(replay, after_onset, replay, onset);
    return true;
}

static bool read_injection(replay_t *replay, const Record__Injection *message, err_t *err) {
    uint32_t nodes = replay->graph->node_count;
    if (message->robot != replay->world->robot_count + 1 || message->robot > nodes ||
        message->node >= nodes)
        return FAIL(err, "robot %u cannot be injected on node %u", message->robot, message->node);
    world_inject(replay->world, message->node);
    VEC_PUSH(&replay->newcomers,
             (newcomer_t){message->node, message->origin,
                          arena_string(&replay->header_arena, message->invitation)});
    TELL(replay, injected, replay, message->robot);
    return true;
}

static bool read_result(replay_t *replay, const Record__Result *message, err_t *err) {
    const world_t *world = replay->world;
    totals_t totals = decode_totals(message->totals);
    if (memcmp(&totals, &world->totals, sizeof totals) != 0)
        return FAIL(err, "the result's totals are not those of the rounds before it");
    if (message->dispersed && !(world_is_settled(world) && world_check_dispersed(world, err)))
        return FAIL(err, "the result says that the robots dispersed, and they have not");
    replay->result =
        (result_t){.dispersed = message->dispersed,
                   .open = message->open,
                   .run_seconds = isfinite(message->run_seconds) ? message->run_seconds : 0};
    result_count(&replay->result, world);
    err_set(&replay->result.reason, "%s", message->reason);
    replay->concluded = true;
    TELL(replay, concluded, replay);
    return true;
}

static bool read_snapshot(replay_t *replay, const Record__Snapshot *message, err_t *err) {
    uint64_t last_seen = replay->world->totals.rounds;
    if (message->robot_count < replay->world->robot_count ||
        message->robot_count > replay->graph->node_count ||
        decode_totals(message->totals).rounds < last_seen)
        return FAIL(err, "a snapshot does not follow from what came before");
    world_t *world = world_new_blank(replay->graph, replay->world->shape, message->robot_count);
    world_brief(world, &replay->world->known, replay->world->seed);
    world->adversaries = replay->world->adversaries;
    if (!decode_snapshot(world, message, err) ||
        !timing_decode_names(&replay->timing, message->hosts, err)) {
        world_destroy(&world);
        return FAIL_IN(err, "a snapshot is unsound");
    }
    world_destroy(&replay->world);
    replay->world = world;
    TELL(replay, skipped, replay, last_seen);
    return true;
}

bool replay_entry(replay_t *replay, bytes_t bytes, err_t *err) {
    round_reset(&replay->round, 0);
    const Record__Entry *entry =
        codec_unpack(&replay->round.arena, &record__entry__descriptor, bytes);
    if (!entry) return FAIL(err, "an entry is malformed");
    if (entry->body_case == RECORD__ENTRY__BODY_HEADER)
        return read_header(replay, entry->header, err);
    if (entry->body_case == RECORD__ENTRY__BODY_VERSIONED_HEADER)
        return read_header(replay, entry->versioned_header, err);
    if (!replay->world) return FAIL(err, "the first entry is not a header");

    replay->concluded = false;
    switch (entry->body_case) {
    case RECORD__ENTRY__BODY_ONSET:
        return read_onset(replay, entry->onset, err);
    case RECORD__ENTRY__BODY_ROUND:
        return read_round(replay, entry->round, err);
    case RECORD__ENTRY__BODY_INJECTION:
        return read_injection(replay, entry->injection, err);
    case RECORD__ENTRY__BODY_RESULT:
        return read_result(replay, entry->result, err);
    case RECORD__ENTRY__BODY_SNAPSHOT:
        return read_snapshot(replay, entry->snapshot, err);
    default:
        return FAIL(err, "an entry is of no known kind");
    }
}

feed_status replay_next(replay_t *replay, feed_t *feed, double deadline, err_t *err) {
    feed_status status = feed->next(feed, deadline, &replay->entry, err);
    if (status == FEED_END && !replay->world) {
        err_set(err, "it ends before its header does");
        status = FEED_FAILED;
    }
    if (status == FEED_ENTRY && !replay_entry(replay, replay->entry, err)) status = FEED_FAILED;
    if (status == FEED_FAILED) feed->locate(feed, err);
    return status;
}

const char *replay_host_of(const replay_t *replay, disperse_id robot) {
    uint32_t host = timing_host_of(&replay->timing, robot);
    return host == NO_HOST ? NULL : replay->timing.hosts.items[host].name;
}

const newcomer_t *replay_newcomer(const replay_t *replay, disperse_id robot) {
    size_t index = (size_t)robot - replay->scenario.placement.robot_count - 1;
    return index < replay->newcomers.count ? &replay->newcomers.items[index] : NULL;
}

result_t replay_result(const replay_t *replay) {
    if (replay->concluded) return replay->result;
    result_t result = {.run_seconds = replay->result.run_seconds};
    result_count(&result, replay->world);
    err_set(&result.reason, "the record ends after round %" PRIu64 ", before the run does",
            result.totals.rounds);
    return result;
}
