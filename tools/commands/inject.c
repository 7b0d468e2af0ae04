#include "common/client.h"
#include "common/clock.h"
#include "common/log.h"
#include "common/text.h"
#include "coordinator/record/entry.h"
#include "proto/record.pb-c.h"
#include "tools/commands/commands.h"
#include "tools/engine/program.h"
#include "tools/run/nursery.h"

enum { PATIENCE_SECONDS = 10 };

static const cli_option options[] = {
    {"at", "NODE", "The node on which they enter, by its name in the graph."},
    {"count", "N", "How many robots. Default 1."},
    {"algorithm", "FILE", "Your own algorithm, if that is what the swarm runs."},
    {"reserve", NULL,
     "Only make room. Spares, or the next disperse-robot to join from anywhere, take it."},
    {0},
};

static const Record__Reply *read_reply(zframe_t *frame, arena_t *arena, err_t *err) {
    const Record__Reply *reply =
        codec_unpack(arena, &record__reply__descriptor, frame_bytes(frame));
    zframe_destroy(&frame);
    if (reply && reply->body_case == RECORD__REPLY__BODY_FIRST_ROBOT) return reply;
    if (reply && reply->body_case == RECORD__REPLY__BODY_REFUSAL) {
        err_set(err, "refused: %s", reply->refusal);
    } else {
        err_set(err, "the coordinator's reply is malformed");
    }
    return NULL;
}

static const Record__Reply *reserve(client_t *client, const char *node, uint32_t count,
                                    Wire__Hello *hello, arena_t *arena, err_t *err) {
    Record__Inject inject = RECORD__INJECT__INIT;
    inject.node = (char *)node;
    inject.count = count;
    inject.hello = hello;
    Record__Request request = RECORD__REQUEST__INIT;
    request.version = RECORD_VERSION;
    request.body_case = RECORD__REQUEST__BODY_INJECT;
    request.inject = &inject;
    link_send(client->socket, NO_PREFIX, &request.base, arena);

    for (double deadline = clock_seconds() + PATIENCE_SECONDS; clock_seconds() < deadline;) {
        if (!client_wait(client, MIN(deadline, clock_seconds() + 0.5), err)) return NULL;
        zframe_t *frame = link_receive(client->socket, NULL);
        if (frame) return read_reply(frame, arena, err);
        if (client_inquire(client)) log_note("%s", client->absence.text);
    }
    err_set(err, "no answer from %s in %d s",
            endpoint_address(&client->endpoint, CHANNEL_OBSERVE).text, PATIENCE_SECONDS);
    return NULL;
}

static void note_room(const Record__Reply *reply, uint32_t count) {
    if (count == 1) {
        log_note("the swarm has made room for robot %u", reply->first_robot);
    } else {
        log_note("the swarm has made room for robots %u to %u", reply->first_robot,
                 reply->first_robot + count - 1);
    }
}

static void note_vacancies(uint32_t vacant) {
    if (!vacant) return;
    log_note("there are too few spares, so not all enter until %u more robot%s: run "
             "`disperse-robot --count %u`. The swarm stays open meanwhile",
             vacant, vacant == 1 ? " joins" : "s join", vacant);
}

/* Newcomers cannot settle while older robots have no process, so those get one here too. */
static uint32_t count_processes(const Record__Reply *reply, uint32_t count) {
    uint32_t others = reply->vacant - MIN(count, reply->vacant);
    uint32_t orphans = reply->started ? others : 0;
    if (others > orphans)
        log_note("the swarm is still waiting for robots, so not all enter until %u more come",
                 others);
    if (orphans)
        log_note("taking over %u more robot%s that had no process", orphans, plural(orphans));
    log_note("their processes run here until the swarm ends; after Ctrl-C it waits for others");
    return count + orphans;
}

static char *copy_text(arena_t *arena, const char *text) {
    return arena_copy(arena, text, strlen(text) + 1, 1);
}

/* So that no room is made for robots that cannot start, or that the coordinator would refuse. */
static bool foresee_hello(Wire__Hello *hello, const char *source, arena_t *arena, err_t *err) {
    hello->version = FIRST_PROTOCOL_VERSION;
    if (!source) return true;
    program_t *program = program_open(source, err);
    if (!program) return false;
    hello->algorithm = copy_text(arena, program_algorithm(program)->name);
    hello->hash = copy_text(arena, program_algorithm(program)->hash);
    program_destroy(&program);
    return true;
}

static int become_robots(const client_t *robots, const cli_args *args, uint32_t count) {
    address_t address = endpoint_address(&robots->endpoint, CHANNEL_CONTROL);
    client_hand_down(robots);
    err_t err;
    nursery_exec(&(nursery_options){robots->keys.present ? NULL : address.text,
                                    cli_text(args, "algorithm", NULL), count},
                 &err);
    return log_failure(&err, EXIT_BAD_INPUT);
}

static int run(const cli_args *args) {
    const char *node = cli_text(args, "at", NULL);
    bool starts_robots = !cli_has(args, "reserve");
    uint64_t count = 1;
    client_t client = {0}, robots = {0};
    arena_t arena = {0};
    const Record__Reply *reply = NULL;
    Wire__Hello hello = WIRE__HELLO__INIT;
    err_t err;
    bool reserved = (node || FAIL(&err, "--at is missing: give the node on which they enter")) &&
                    cli_unsigned(args, "count", 1, GRAPH_MAX_NODES, &count, &err) &&
                    client_prepare(&client, args, ROLE_OPERATOR, &err) &&
                    (!starts_robots ||
                     (client_prepare(&robots, args, ROLE_ROBOT, &err) &&
                      foresee_hello(&hello, cli_text(args, "algorithm", NULL), &arena, &err))) &&
                    client_open(&client, CHANNEL_OBSERVE, &err) &&
                    (reply = reserve(&client, node, (uint32_t)count, starts_robots ? &hello : NULL,
                                     &arena, &err));
    client_close(&client);
    if (reserved) note_room(reply, (uint32_t)count);
    if (reserved && starts_robots) count = count_processes(reply, (uint32_t)count);
    if (reserved && !starts_robots) note_vacancies(reply->vacant);
    arena_clear(&arena);
    if (!reserved) return log_failure(&err, EXIT_BAD_INPUT);
    return starts_robots ? become_robots(&robots, args, (uint32_t)count) : EXIT_SUCCESS;
}

const cli_command inject_command = {
    .name = "disperse inject",
    .summary = "add robots to a running swarm",
    .description =
        "Asks a coordinator that was started with --open to take new robots on a node, and "
        "then runs their processes until the swarm ends. The swarm disperses again. It "
        "needs the operator's key and, to start the robots, theirs.\n"
        "The exit status is 2 if the coordinator refuses, as it does when the graph is full "
        "or the algorithm takes no newcomers.",
    .options = {client_options, options},
    .examples = {{"Drop three robots on node 12",
                  "disperse inject --connect tcp://lab1:7400 --keys keys --at 12 --count 3"}},
    .run = run,
};
