#include "tools/run/nursery.h"

#include "common/log.h"
#include "common/process.h"
#include "common/vec.h"
#include "robot/supervisor.h"

enum { MOST_RESTARTS = 20, MOST_IN_A_SMALL_ONE = 256 };

typedef struct {
    pid_t supervisor; /* 0 once it has ended */
    uint32_t count;
} brood_t;

struct nursery {
    nursery_options options;
    char *address;
    VEC(brood_t) broods;
    unsigned restarts;
};

typedef struct {
    char *program, count[16];
    const char *words[12];
} command_t;

static bool write_command(command_t *command, const nursery_options *options, err_t *err) {
    *command = (command_t){.program = process_path_beside("disperse-robot")};
    snprintf(command->count, sizeof command->count, "%u", options->count);
    const char *pairs[][2] = {{"--connect", options->address},
                              {"--count", command->count},
                              {"--algorithm", options->algorithm_file}};
    const char **word = command->words;
    *word++ = command->program;
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        if (!pairs[i][1]) continue;
        *word++ = pairs[i][0];
        *word++ = pairs[i][1];
    }
    if (options->quiet) *word = "--quiet";
    return access(command->program, X_OK) == 0 ||
           FAIL(err, "cannot run %s: %s", command->program, strerror(errno));
}

/* ZeroMQ's threads are running, so the child may do little but exec. */
static pid_t spawn(const command_t *command) {
    pid_t child = process_fork_tied(SUPERVISOR_ORPHANED);
    if (child != 0) return child;
    signal(SUPERVISOR_ORPHANED, SIG_DFL);
    signal(SUPERVISOR_DISMISSED, SIG_DFL);
    setpgid(0, 0); /* Ctrl-C is for the coordinator, which then ends the run in good order. */
    signal(SIGTTOU, SIG_IGN);
    dup2(STDERR_FILENO, STDOUT_FILENO); /* An algorithm's printf must not spoil the result. */
    execv(command->program, (char *const *)command->words);
    _exit(EXIT_BAD_INPUT);
}

static bool start(const nursery_t *nursery, brood_t *brood, err_t *err) {
    nursery_options options = nursery->options;
    options.count = brood->count;
    command_t command;
    pid_t child = write_command(&command, &options, err) ? spawn(&command) : 0;
    if (child < 0) err_set(err, "cannot start robots: %s", strerror(errno));
    free(command.program);
    brood->supervisor = MAX(child, 0);
    return child > 0;
}

/* A supervisor's robots end with it. */
static bool tend(void *context, err_t *err) {
    nursery_t *nursery = context;
    FOR_EACH (brood, &nursery->broods) {
        int status;
        if (!brood->supervisor || waitpid(brood->supervisor, &status, WNOHANG) <= 0) continue;
        brood->supervisor = 0;
        if (WIFEXITED(status) || ++nursery->restarts > MOST_RESTARTS)
            return FAIL(err, "the robot processes have ended before the run");
        log_note("the robots' supervisor died (%s); starting another", strsignal(WTERMSIG(status)));
        if (!start(nursery, brood, err)) return false;
    }
    return true;
}

bool nursery_add(nursery_t *nursery, uint32_t count, err_t *err) {
    brood_t brood = {.count = count};
    if (!start(nursery, &brood, err)) return false;
    VEC_PUSH(&nursery->broods, brood);
    return true;
}

nursery_t *nursery_new(loop_t *loop, const nursery_options *options, err_t *err) {
    nursery_t *nursery = NEW(nursery_t);
    *nursery = (nursery_t){*options, alloc_string(options->address)};
    nursery->options.address = nursery->address;
    signal(SIGCHLD, SIG_DFL); /* Ignored, it would leave no status to read. */
    if (nursery_add(nursery, options->count, err)) {
        loop_watch_time(loop, tend, nursery);
    } else {
        nursery_destroy(&nursery);
    }
    return nursery;
}

/* Only a stopped one gets SIGCONT. That signal would cancel the stop for which a tracer waits, and
 * LeakSanitizer traces a process as it exits. */
static void end_supervisor(pid_t supervisor) {
    kill(supervisor, SUPERVISOR_DISMISSED);
    for (int status;;) {
        pid_t changed = waitpid(supervisor, &status, WUNTRACED);
        if (changed < 0 && errno == EINTR) continue;
        if (changed < 0 || !WIFSTOPPED(status)) return;
        kill(supervisor, SIGCONT);
    }
}

void nursery_destroy(nursery_t **handle) {
    nursery_t *nursery = *handle;
    if (!nursery) return;
    FOR_EACH (brood, &nursery->broods)
        if (brood->supervisor) end_supervisor(brood->supervisor);
    VEC_FREE(&nursery->broods);
    free(nursery->address);
    free(nursery);
    *handle = NULL;
}

bool nursery_is_large(const nursery_t *nursery) {
    uint64_t count = 0;
    if (nursery) {
        FOR_EACH (brood, &nursery->broods) count += brood->count;
    }
    return count > MOST_IN_A_SMALL_ONE;
}

/* Closing the connections would wake every robot, and the exit would queue behind them all for a
 * core. So a fork holds the connections open until the robots die. */
void nursery_exit(int exit_status) {
    fflush(NULL);
    if (fork() == 0) usleep(2 * SUPERVISOR_HEAD_START_MICROSECONDS);
    _exit(exit_status);
}
