#include "common/invitee.h"
#include "common/log.h"
#include "common/process.h"
#include "common/text.h"
#include "robot/command.h"
#include "tools/commands/commands.h"
#include "tools/engine/program.h"
#include "tools/run/remote.h"

#include <inttypes.h>

static const cli_option options[] = {
    {"at", "NODE", "The node on which they enter, by its name in the graph."},
    {"count", "N", "How many robots. Default 1."},
    {"algorithm", "FILE", "Your own algorithm, if that is what the swarm runs."},
    {"reserve", NULL,
     "Only make room. Spares, or the next disperse-robot to join from anywhere, take it."},
    {0},
};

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
    log_note("their processes run here until the swarm ends; Ctrl-C hands them over to others");
    return count + orphans;
}

/* So that no room is made for robots that cannot start, or that the coordinator would refuse. */
static bool foresee_hello(Wire__Hello *hello, const char *source, arena_t *arena, err_t *err) {
    hello->version = FIRST_PROTOCOL_VERSION;
    hello->edition = BUILTIN_EDITION;
    secret_draw(&hello->ticket, sizeof hello->ticket);
    hello->ticket |= 1;
    if (!source) return true;
    program_t *program = program_open(source, err);
    if (!program) return false;
    hello->description = codec_unpack(arena, &wire__algorithm__descriptor,
                                      codec_pack(arena, &program_algorithm(program)->base));
    hello->algorithm = hello->description->name;
    hello->hash = hello->description->hash;
    program_destroy(&program);
    return true;
}

static bool check_host_options(const cli_args *args, err_t *err) {
    if (cli_has(args, "reserve") && (cli_has(args, "name") || cli_has(args, "stay")))
        return FAIL(err, "--reserve starts no process, so --name and --stay have no use");
    return !cli_has(args, "name") || name_check(cli_text(args, "name", ""), err) ||
           FAIL_IN(err, "--name");
}

/* This process has made a socket, so it must not fork the robots itself. */
static int become_robots(const client_t *robots, const cli_args *args, uint32_t count,
                         uint64_t ticket) {
    VEC(char *) words = {0};
    VEC_PUSH(&words, process_path_beside("disperse-robot"));
    VEC_PUSH(&words, alloc_printf("--count=%u", count));
    VEC_PUSH(&words, alloc_printf("--ticket=%" PRIu64, ticket));
    if (!robots->keys.present)
        VEC_PUSH(&words, alloc_printf("--connect=%s",
                                      endpoint_address(&robots->endpoint, CHANNEL_CONTROL).text));
    static const char *const passed_on[] = {"algorithm", "name"};
    for (size_t i = 0; i < COUNT_OF(passed_on); i++) {
        const char *value = cli_text(args, passed_on[i], NULL);
        if (value) VEC_PUSH(&words, alloc_printf("--%s=%s", passed_on[i], value));
    }
    if (cli_has(args, "stay")) VEC_PUSH(&words, alloc_string("--stay"));
    VEC_PUSH(&words, NULL);
    client_hand_down(robots);
    execv(words.items[0], words.items);
    err_t err;
    err_set(&err, "cannot run %s: %s", words.items[0], strerror(errno));
    FOR_EACH (word, &words) free(*word);
    VEC_FREE(&words);
    return log_failure(&err, EXIT_BAD_INPUT);
}

static int run(const cli_args *args) {
    bool starts_robots = !cli_has(args, "reserve");
    uint64_t count = 1;
    remote_t remote = {0};
    client_t robots = {0};
    const Record__Reply *reply = NULL;
    Wire__Hello hello = WIRE__HELLO__INIT;
    Record__Inject request = RECORD__INJECT__INIT;
    request.node = (char *)cli_text(args, "at", NULL);
    request.hello = starts_robots ? &hello : NULL;
    arena_t arena = {0};
    err_t err;
    bool ready =
        (request.node || FAIL(&err, "--at is missing: give the node on which they enter")) &&
        cli_unsigned(args, "count", 1, GRAPH_MAX_NODES, &count, &err) &&
        check_host_options(args, &err) && client_prepare(&remote.client, args, ROLE_GUEST, &err) &&
        (!starts_robots ||
         (client_prepare(&robots, args, ROLE_ROBOT, &err) &&
          foresee_hello(&hello, cli_text(args, "algorithm", NULL), &arena, &err)));
    request.count = (uint32_t)count;
    bool reserved = ready && (reply = remote_inject(&remote, &request, &err));
    if (reserved) {
        note_room(reply, request.count);
        if (reply->own_robots && (cli_has(args, "name") || cli_has(args, "stay")))
            log_note(
                "`disperse run` starts its robots itself, so --name and --stay have no effect");
        starts_robots &= !reply->own_robots;
        if (starts_robots) count = count_processes(reply, request.count);
        if (!starts_robots) note_vacancies(reply->vacant);
    }
    remote_close(&remote);
    arena_clear(&arena);
    if (!reserved) return remote_log_failure(&remote, &err);
    return starts_robots ? become_robots(&robots, args, (uint32_t)count, hello.ticket)
                         : EXIT_SUCCESS;
}

const cli_command inject_command = {
    .name = "disperse inject",
    .summary = "add robots to a running swarm",
    .description =
        "Asks a coordinator that was started with --open to take new robots on a node, and "
        "then runs their processes on this machine until the swarm ends. The swarm disperses "
        "again. "
        "It needs a guest's or an operator's invitation, or the operator's key and the robots'.\n"
        "The exit status is 2 if the coordinator refuses, as it does when the graph is full, the "
        "invitation is at its limit, "
        "or the algorithm takes no newcomers.",
    .options = {client_options, options, robot_host_options},
    .examples = {{"Drop three robots on node 12",
                  "disperse inject --connect tcp://lab1:7400 --keys keys --at 12 --count 3"}},
    .run = run,
};
