#include "robot/command.h"

#include "common/log.h"
#include "common/process.h"
#include "robot/loader.h"
#include "robot/python_launcher.h"
#include "robot/runtime.h"
#include "robot/supervisor.h"

enum { DEFAULT_PATIENCE_SECONDS = 600, MOST_PROCESSES = 1000000 };

static const cli_option options[] = {
    {"connect", "ENDPOINT", "The coordinator's address: tcp://HOST:PORT or ipc://PATH."},
    {"keys", "DIR", "The folder with coordinator.key and robot.key_secret."},
    {"count", "N",
     "Start N robot processes, and restart any that is killed. Without it, this process is the one "
     "robot."},
    {"algorithm", "FILE", "Your own algorithm, a .so or .py file, if that is what the swarm runs."},
    {"patience", "SECONDS",
     "Give up after this long without a coordinator. Default 600; 0 is never."},
    {"quiet", NULL, "Report only errors."},
    {0},
};

typedef struct {
    robot_options robot;
    const char *python_file; /* NULL for an algorithm in C */
    const char *keys_folder;
} job_t;

static int work(const void *context) {
    const job_t *job = context;
    if (!job->python_file) return robot_run(&job->robot);

    char patience[32];
    snprintf(patience, sizeof patience, "%g", job->robot.patience);
    address_t address = endpoint_address(&job->robot.client.endpoint, CHANNEL_CONTROL);
    const char *arguments[] = {"robot",
                               job->python_file,
                               address.text,
                               patience,
                               job->robot.quiet ? "quiet" : "loud",
                               job->keys_folder,
                               NULL};
    err_t err;
    python_exec(arguments, &err);
    note_once("%s", err.text);
    return EXIT_BAD_INPUT;
}

static bool read_job(job_t *job, const cli_args *args, err_t *err) {
    const char *address = cli_text(args, "connect", NULL),
               *source = cli_text(args, "algorithm", NULL);
    *job = (job_t){.robot = {.patience = DEFAULT_PATIENCE_SECONDS, .quiet = cli_has(args, "quiet")},
                   .keys_folder = cli_text(args, "keys", NULL)};
    if (!address) return FAIL(err, "--connect is missing: give the coordinator's address");
    if (source && algorithm_is_python(source)) {
        job->python_file = source;
    } else if (source && !algorithm_load(source, &job->robot.own, err)) {
        return false;
    }
    return cli_number(args, "patience", &job->robot.patience, err) &&
           client_prepare(&job->robot.client, address, job->keys_folder, ROLE_ROBOT, err);
}

static int run(const cli_args *args) {
    job_t job;
    uint64_t count = 0;
    err_t err;
    if (!read_job(&job, args, &err) ||
        !cli_unsigned(args, "count", 1, MOST_PROCESSES, &count, &err) ||
        !process_make_room_for_robots(count, &err))
        return log_failure(&err, EXIT_BAD_INPUT);
    return count ? supervise((uint32_t)count, work, &job) : work(&job);
}

const cli_command robot_command = {
    .name = "disperse-robot",
    .summary = "start robot processes that join a coordinator",
    .description = "Starts robot processes, which join the coordinator at one address, before or "
                   "after it starts. They learn their IDs and the algorithm from it, and exit with "
                   "its status when the run ends.\n"
                   "The exit status is 2 if the coordinator refuses them.",
    .options = {options},
    .examples = {{"Twenty robots from this host",
                  "disperse-robot --connect tcp://lab1:7400 --keys keys --count 20"},
                 {"Robots that run your own algorithm",
                  "disperse-robot --connect tcp://127.0.0.1:7400 --count 8 --algorithm ./mine.so"}},
    .run = run,
};
