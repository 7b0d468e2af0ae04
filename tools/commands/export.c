/* The export is streamed by hand: one line may list a million moves. */
#include "common/log.h"
#include "coordinator/record/replay.h"
#include "tools/commands/commands.h"
#include "tools/report.h"
#include "tools/watch/source.h"

#include <inttypes.h>

static void write_member(const char *key, json_t *value) {
    printf(",\"%s\":", key);
    json_dumpf(value, stdout, JSON_ENCODE_ANY | JSON_ENSURE_ASCII);
    json_decref(value);
}

static void write_ports(const graph_t *graph) {
    printf(",\"ports\":[");
    for (node_t node = 0; node < graph->node_count; node++) {
        fputs(node ? ",[" : "[", stdout);
        for (uint32_t port = 1; port <= graph_degree(graph, node); port++)
            printf("%s%u", port > 1 ? "," : "", graph_neighbour(graph, node, port));
        putchar(']');
    }
    putchar(']');
}

static void write_header(void *context, const replay_t *replay) {
    (void)context;
    const scenario_t *scenario = &replay->scenario;
    const graph_t *graph = scenario->graph;
    printf("{\"type\":\"header\"");
    write_member("algorithm", json_of_text(scenario->algorithm->name));
    write_ports(graph);
    printf(",\"start\":[");
    for (uint32_t i = 0; i < scenario->placement.robot_count; i++)
        printf("%s%u", i ? "," : "", scenario->placement.start[i]);
    putchar(']');

    write_member("names", report_names(graph));
    printf(",\"seed\":%" PRId64, (int64_t)scenario->seed);

    json_t *traits = json_object(), *value;
    const char *key;
    report_add_traits(traits, scenario->algorithm);
    json_object_foreach(traits, key, value) write_member(key, json_incref(value));
    json_decref(traits);
    puts("}");
}

typedef struct {
    disperse_id robot;
    disperse_port port;
} single_move_t;

static int compare_moves(const void *a, const void *b) {
    return COMPARE(((const single_move_t *)a)->robot, ((const single_move_t *)b)->robot);
}

static void write_round(void *context, const replay_t *replay, const round_t *round) {
    (void)context;
    bool scheduled = world_is_scheduled(replay->world);
    if (!replay->world->moves.count && !round->broadcasts.count && !scheduled) return;
    VEC(single_move_t) moves = {0};
    FOR_EACH (move, &replay->world->moves) {
        FOR_EACH_ROBOT (robot, move->crowd) VEC_PUSH(&moves, (single_move_t){robot, move->port});
    }
    VEC_SORT(&moves, compare_moves);
    printf("{\"type\":\"round\",\"round\":%" PRIu64 ",\"moves\":[", round->number);
    FOR_EACH (move, &moves)
        printf("%s[%u,%u]", move == moves.items ? "" : ",", move->robot, move->port);
    printf("],\"broadcasts\":%zu", round->broadcasts.count);
    VEC_FREE(&moves);

    const robots_t *active = &replay->world->schedule.active;
    if (scheduled) fputs(",\"active\":[", stdout);
    FOR_EACH (robot, active) printf("%s%u", robot == active->items ? "" : ",", *robot);
    puts(scheduled ? "]}" : "}");
}

static void write_onset(void *context, const replay_t *replay, const onset_t *onset) {
    (void)context, (void)replay;
    FOR_EACH (robot, &onset->lost)
        printf("{\"type\":\"lose\",\"robot\":%u,\"round\":%" PRIu64 "}\n", *robot, onset->round);
    if (!onset->graph) return;
    printf("{\"type\":\"graph\",\"round\":%" PRIu64, onset->round);
    write_ports(onset->graph);
    puts("}");
}

static void write_injection(void *context, const replay_t *replay, disperse_id robot) {
    (void)context;
    printf("{\"type\":\"inject\",\"robot\":%u,\"node\":%u}\n", robot,
           world_node_of(replay->world, robot));
}

static void write_positions(const world_t *world) {
    fputs("{\"type\":\"positions\",\"nodes\":[", stdout);
    for (disperse_id robot = 1; robot <= world->robot_count; robot++) {
        if (robot > 1) putchar(',');
        world_has(world, robot) ? printf("%u", world_node_of(world, robot)) : printf("null");
    }
    puts("]}");
}

static void write_result(const feed_t *feed, const replay_t *replay) {
    result_t result = source_result(feed, replay);
    json_t *line = json_pack("{ss}", "type", "result");
    json_object_update_new(line, report_json(&replay->scenario, &result));
    json_write_line(stdout, line);
    if (!replay->concluded) log_note("%s", result.reason.text);
}

static int run(const cli_args *args) {
    err_t err;
    feed_t *feed = feed_from_file(args->operand, &err);
    if (!feed) return log_failure(&err, EXIT_BAD_INPUT);
    bool ends_only = cli_has(args, "positions");
    replay_t replay = {{.started = write_header,
                        .after_round = ends_only ? NULL : write_round,
                        .injected = write_injection,
                        .before_onset = ends_only ? NULL : write_onset}};
    feed_status status;
    while ((status = replay_next(&replay, feed, 0, &err)) == FEED_ENTRY) continue;
    if (status == FEED_END && ends_only) write_positions(replay.world);
    if (status == FEED_END) write_result(feed, &replay);
    replay_clear(&replay);
    feed_destroy(&feed);
    return status == FEED_END ? EXIT_SUCCESS : log_failure(&err, EXIT_BAD_INPUT);
}

static const cli_option options[] = {
    {"positions", NULL, "Write where each robot ended, in place of the rounds."},
    {0},
};

const cli_command export_command = {
    .name = "disperse export",
    .operand = "RECORD",
    .summary = "write a recorded run as JSON Lines",
    .description =
        "Writes the run in a record as JSON Lines: a header with the graph and the starting "
        "nodes, every robot's moves round by round, and the result.",
    .options = {options},
    .examples = {{"The moves of each round",
                  "disperse export run.rec | jq -c 'select(.type == \"round\") | .moves'"}},
    .run = run,
};
