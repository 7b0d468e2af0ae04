#include "robot/command.h"

#include "common/invitee.h"
#include "common/log.h"
#include "common/process.h"
#include "common/text.h"
#include "robot/leaving.h"
#include "robot/loader.h"
#include "robot/python_launcher.h"
#include "robot/runtime.h"
#include "robot/supervisor.h"

#include <inttypes.h>

enum { DEFAULT_PATIENCE_SECONDS = 600, MOST_PROCESSES = 1000000 };

const cli_option robot_host_options[] = {
    {"name", "NAME",
     "What `disperse hosts` calls this host. The default is the invitation's name, or else the "
     "machine's."},
    {"stay", NULL, "When the run ends, wait for the next one at the same address."},
    {0},
};

static const cli_option options[] = {
    {"count", "N",
     "Start N robot processes, and restart any that is killed. Without it, this process is the one "
     "robot."},
    {"algorithm", "FILE", "Your own algorithm, a .so or .py file, if that is what the swarm runs."},
    {"patience", "SECONDS",
     "Give up after this long without a coordinator. Default 600, or with --stay 0, which is "
     "never."},
    {"ticket", "N",
     "Take the robots that an injection with this ticket asked for. `disperse inject` gives it."},
    {"quiet", NULL, "Report only errors."},
    {0},
};

typedef struct {
    robot_options robot;
    const char *python_file; /* NULL for an algorithm in C */
} job_t;

/* It is told what only this program knows of its Hello, in hexadecimal. */
static int become_python(const job_t *job) {
    const client_t *client = &job->robot.client;
    arena_t arena = {0};
    bytes_t hello = codec_pack(&arena, &robot_hello(&job->robot, &arena)->base);
    char *hello_text = ARENA_ARRAY(&arena, char, 2 * hello.size + 1), patience[32];
    text_write_hex(hello_text, hello.data, hello.size);
    snprintf(patience, sizeof patience, "%g", job->robot.patience);
    address_t address = endpoint_address(&client->endpoint, CHANNEL_CONTROL);
    const char *arguments[] = {"robot",
                               job->python_file,
                               address.text,
                               client->endpoint.ipv6 ? "ipv6" : "ipv4",
                               patience,
                               job->robot.quiet ? "quiet" : "loud",
                               job->robot.stay ? "stay" : "once",
                               hello_text,
                               NULL};
    client_hand_down(client);
    err_t err;
    python_exec(arguments, &err);
    error_once(err.text);
    arena_clear(&arena);
    return EXIT_BAD_INPUT;
}

static int work(const void *context) {
    const job_t *job = context;
    if (job->python_file) return become_python(job);
    leaving_catch_signals();
    int exit_status = robot_run(&job->robot);
    leaving_finish();
    return exit_status;
}

static bool read_job(job_t *job, const cli_args *args, err_t *err) {
    const char *source = cli_text(args, "algorithm", NULL);
    robot_options *robot = &job->robot;
    *job = (job_t){{.name = cli_text(args, "name", NULL),
                    .stay = cli_has(args, "stay"),
                    .quiet = cli_has(args, "quiet")}};
    robot->patience = robot->stay ? 0 : DEFAULT_PATIENCE_SECONDS;
    if (robot->name && !name_check(robot->name, err)) return FAIL_IN(err, "--name");
    if (!cli_number(args, "patience", &robot->patience, err) ||
        !cli_unsigned(args, "ticket", 1, UINT64_MAX, &robot->ticket, err) ||
        !client_prepare(&job->robot.client, args, ROLE_ROBOT, err))
        return false;
    if (source && algorithm_is_python(source)) {
        job->python_file = source;
    } else if (source) {
        if (!algorithm_load(source, &job->robot.own, err)) return false;
        if (algorithm_is_shared_object(source)) job->robot.own_hash = hash_of_file(source);
    }
    return true;
}

static int run(const cli_args *args) {
    job_t job;
    uint64_t count = 0;
    err_t err;
    if (!read_job(&job, args, &err) ||
        !cli_unsigned(args, "count", 1, MOST_PROCESSES, &count, &err) ||
        !process_make_room_for_robots(count, &err))
        return log_failure(&err, EXIT_BAD_INPUT);
    if (!count) return work(&job);
    link_prepare_for_forks();
    int exit_status = supervise((uint32_t)count, work, &job);
    if (exit_status != SUPERVISOR_INTERRUPTED) return exit_status;
    if (!job.robot.quiet)
        log_note(
            "stopped. Robots that ran here keep their places and memories, and go to spares. With "
            "too few, the swarm waits for another process: `disperse-robot --count %" PRIu64
            "`, or the next `disperse inject`",
            count);
    return EXIT_NOT_DISPERSED;
}

const cli_command robot_command = {
    .name = "disperse-robot",
    .summary = "start robot processes that join a coordinator",
    .description =
        "Starts robot processes, which join the coordinator at one address, before or "
        "after it starts. They learn their IDs and the algorithm from it, and exit with "
        "its status when the run ends. On Ctrl-C or SIGTERM they first hand their robots over.\n"
        "The exit status is 0 after `disperse steer drain`, and 2 if the coordinator refuses them "
        "or their invitation ends.",
    .options = {client_options, robot_host_options, options},
    .examples = {{"Twenty robots from this host",
                  "disperse-robot --connect tcp://lab1:7400 --keys keys --count 20"},
                 {"The same, by a line from `disperse invite`",
                  "disperse-robot --invite invitation --count 20"},
                 {"Under a name of your choice, for run after run",
                  "disperse-robot --invite invitation --count 20 --name lab2 --stay"},
                 {"Robots that run your own algorithm",
                  "disperse-robot --connect tcp://127.0.0.1:7400 --count 8 --algorithm ./mine.so"}},
    .run = run,
};
