#include "tools/run/nursery.h"

#include "common/log.h"
#include "common/process.h"

enum { MOST_RESTARTS = 20 };

struct nursery {
    nursery_options options;
    char *address;
    pid_t supervisor;
    int lifeline; /* a pipe that only the robots hold open, so it ends when they all have */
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

void nursery_exec(const nursery_options *options, err_t *err) {
    command_t command;
    if (write_command(&command, options, err)) {
        execv(command.program, (char *const *)command.words);
        err_set(err, "cannot run %s: %s", command.program, strerror(errno));
    }
    free(command.program);
}

/* ZeroMQ's threads are running, so the child may do little but exec. */
static pid_t spawn(const command_t *command, int lifeline) {
    pid_t child = process_fork_tied(SIGKILL);
    if (child != 0) return child;
    setpgid(0, 0); /* Ctrl-C is for the coordinator, which then ends the run in good order. */
    signal(SIGTTOU, SIG_IGN);
    dup2(STDERR_FILENO, STDOUT_FILENO); /* An algorithm's printf must not spoil the result. */
    fcntl(lifeline, F_SETFD, 0);
    execv(command->program, (char *const *)command->words);
    _exit(EXIT_BAD_INPUT);
}

static bool start(nursery_t *nursery, err_t *err) {
    command_t command;
    int ends[2];
    bool started =
        write_command(&command, &nursery->options, err) &&
        (pipe2(ends, O_CLOEXEC) == 0 || FAIL(err, "cannot make a pipe: %s", strerror(errno)));
    if (started) {
        nursery->supervisor = spawn(&command, ends[1]);
        started = nursery->supervisor > 0 || FAIL(err, "cannot start robots: %s", strerror(errno));
        close(ends[1]);
        if (nursery->lifeline < 0) {
            nursery->lifeline = ends[0];
        } else { /* The loop goes on watching the old number. */
            dup3(ends[0], nursery->lifeline, O_CLOEXEC);
            close(ends[0]);
        }
    }
    free(command.program);
    return started;
}

static int reap(nursery_t *nursery) {
    int status = 0;
    while (waitpid(nursery->supervisor, &status, 0) < 0 && errno == EINTR) continue;
    nursery->supervisor = 0;
    return status;
}

static bool on_all_gone(void *context, err_t *err) {
    nursery_t *nursery = context;
    int status = reap(nursery);
    if (WIFEXITED(status) || ++nursery->restarts > MOST_RESTARTS)
        return FAIL(err, "the robot processes have ended before the run");
    log_note("the robots' supervisor died (%s); starting another", strsignal(WTERMSIG(status)));
    return start(nursery, err);
}

nursery_t *nursery_new(loop_t *loop, const nursery_options *options, err_t *err) {
    nursery_t *nursery = NEW(nursery_t);
    *nursery = (nursery_t){*options, alloc_string(options->address), .lifeline = -1};
    nursery->options.address = nursery->address;
    signal(SIGCHLD, SIG_DFL); /* Ignored, it would leave no status to read. */
    if (start(nursery, err)) {
        loop_watch_file(loop, nursery->lifeline, on_all_gone, nursery);
    } else {
        nursery_destroy(&nursery);
    }
    return nursery;
}

void nursery_destroy(nursery_t **handle) {
    nursery_t *nursery = *handle;
    if (!nursery) return;
    if (nursery->supervisor > 0) {
        kill(nursery->supervisor, SIGTERM);
        kill(nursery->supervisor, SIGCONT);
        reap(nursery);
    }
    if (nursery->lifeline >= 0) close(nursery->lifeline);
    free(nursery->address);
    free(nursery);
    *handle = NULL;
}
