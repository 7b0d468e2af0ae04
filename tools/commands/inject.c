#include "common/client.h"
#include "common/clock.h"
#include "common/log.h"
#include "coordinator/record/entry.h"
#include "proto/record.pb-c.h"
#include "tools/commands/commands.h"
#include "tools/run/nursery.h"

enum { PATIENCE_SECONDS = 10 };

static const cli_option options[] = {
    {"connect", "ENDPOINT", "The coordinator's address."},
    {"keys", "DIR",
     "The folder with coordinator.key, operator.key_secret and, to start the robots, "
     "robot.key_secret."},
    {"at", "NODE", "The node on which they enter, by its name in the graph."},
    {"count", "N", "How many robots. Default 1."},
    {"algorithm", "FILE", "Your own algorithm, if that is what the swarm runs."},
    {"reserve", NULL,
     "Only make room. Spares, or the next disperse-robot to join from anywhere, take it."},
    {0},
};

static bool read_reply(zframe_t *frame, arena_t *arena, uint32_t count, err_t *err) {
    const Record__Reply *reply =
        codec_unpack(arena, &record__reply__descriptor, frame_bytes(frame));
    zframe_destroy(&frame);
    if (reply && reply->body_case == RECORD__REPLY__BODY_REFUSAL)
        return FAIL(err, "refused: %s", reply->refusal);
    if (!reply || reply->body_case != RECORD__REPLY__BODY_FIRST_ROBOT)
        return FAIL(err, "the coordinator's reply is malformed");
    if (count == 1) {
        log_note("the swarm has made room for robot %u", reply->first_robot);
    } else {
        log_note("the swarm has made room for robots %u to %u", reply->first_robot,
                 reply->first_robot + count - 1);
    }
    return true;
}

static bool reserve(client_t *client, const char *node, uint32_t count, arena_t *arena,
                    err_t *err) {
    Record__Inject inject = RECORD__INJECT__INIT;
    inject.node = (char *)node;
    inject.count = count;
    Record__Request request = RECORD__REQUEST__INIT;
    request.version = RECORD_VERSION;
    request.body_case = RECORD__REQUEST__BODY_INJECT;
    request.inject = &inject;
    link_send(client->socket, NO_PREFIX, &request.base, arena);

    for (double deadline = clock_seconds() + PATIENCE_SECONDS; clock_seconds() < deadline;) {
        if (!client_wait(client, deadline, err)) return false;
        zframe_t *frame = link_receive(client->socket, NULL);
        if (frame) return read_reply(frame, arena, count, err);
    }
    return FAIL(err, "no answer from %s in %d s",
                endpoint_address(&client->endpoint, CHANNEL_CONTROL).text, PATIENCE_SECONDS);
}

static int run(const cli_args *args) {
    nursery_options robots = {cli_text(args, "connect", NULL), cli_text(args, "keys", NULL),
                              cli_text(args, "algorithm", NULL)};
    const char *node = cli_text(args, "at", NULL);
    bool starts_robots = !cli_has(args, "reserve");
    uint64_t count = 1;
    client_t client = {0};
    arena_t arena = {0};
    keys_t robot_keys; /* Read first, so that no room is made for robots that cannot start. */
    err_t err;
    bool reserved =
        ((robots.address && node) || FAIL(&err, "give both --connect ENDPOINT and --at NODE")) &&
        cli_unsigned(args, "count", 1, GRAPH_MAX_NODES, &count, &err) &&
        (!starts_robots || keys_load(&robot_keys, robots.keys_folder, ROLE_ROBOT, &err)) &&
        client_prepare(&client, robots.address, robots.keys_folder, ROLE_OPERATOR, &err) &&
        client_open(&client, CHANNEL_OBSERVE, &err) &&
        reserve(&client, node, (uint32_t)count, &arena, &err);
    client_close(&client);
    arena_clear(&arena);
    if (reserved && !starts_robots) return EXIT_SUCCESS;
    robots.count = (uint32_t)count;
    if (reserved) nursery_exec(&robots, &err);
    return log_failure(&err, EXIT_BAD_INPUT);
}

const cli_command inject_command = {
    .name = "disperse inject",
    .summary = "add robots to a running swarm",
    .description =
        "Asks a coordinator that was started with --open to take new robots on a node, and "
        "then runs their processes until the swarm ends. The swarm disperses again.\n"
        "The exit status is 2 if the coordinator refuses, as it does when the graph is full "
        "or the algorithm takes no newcomers.",
    .options = {options},
    .examples = {{"Drop three robots on node 12",
                  "disperse inject --connect tcp://lab1:7400 --keys keys --at 12 --count 3"}},
    .run = run,
};
