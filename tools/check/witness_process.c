#include "tools/check/witness_process.h"

#include "common/log.h"
#include "common/process.h"
#include "common/text.h"
#include "robot/loader.h"
#include "robot/python_launcher.h"
#include "robot/stepper.h"
#include "tools/engine/child.h"
#include "tools/engine/guard.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

static const char SOCKET_VARIABLE[] = "DISPERSE_WITNESS_SOCKET";

static void extend_variable(const char *name, const char *item) {
    const char *before = getenv(name);
    char *after = before && *before ? alloc_printf("%s:%s", before, item) : alloc_string(item);
    setenv(name, after, true);
    free(after);
}

/* By descriptor, as LD_PRELOAD cannot hold a path with a space in it. */
static void preload_other_clock(void) {
    char *path = process_path_beside("../lib/disperse/other_clock.so"), name[32];
    int library = open(path, O_RDONLY);
    if (library < 0) log_note("%s is missing, so a coarse clock may go unnoticed", path);
    free(path);
    if (library < 0) return;
    snprintf(name, sizeof name, "/proc/self/fd/%d", library);
    extend_variable("LD_PRELOAD", name);
    extend_variable("ASAN_OPTIONS", "verify_asan_link_order=0");
}

/* What the algorithm prints has been shown once already. */
static void fall_silent(void) {
    int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
    if (nowhere < 0) return;
    dup2(nowhere, STDOUT_FILENO);
    dup2(nowhere, STDERR_FILENO);
}

static void send_failure(int socket, const err_t *err) {
    frame_send(socket, FRAME_FAILURE, err->text, strlen(err->text));
}

void witness_process_exec(int socket, void *context) {
    const witness_options *options = context;
    const char *source = options->source;
    preload_other_clock();
    fall_silent();
    char number[16], timeout[32];
    snprintf(timeout, sizeof timeout, "%f", options->timeout);
    snprintf(number, sizeof number, "%d", socket);
    fcntl(socket, F_SETFD, 0);
    err_t err;
    if (algorithm_is_python(source)) {
        python_exec((const char *[]){"witness", source, number, NULL}, &err);
    } else {
        setenv(SOCKET_VARIABLE, number, true);
        execl("/proc/self/exe", "disperse", "check", "--algorithm", source, "--timeout", timeout,
              (char *)NULL);
        err_set(&err, "cannot run this program again: %s", strerror(errno));
    }
    send_failure(socket, &err);
}

typedef struct {
    int socket;
    double timeout;
    stepper_t *stepper;
    arena_t arena;
    bytes_t step;
    turn_t turn;
    batch_t answers;
} server_t;

static bool take_step(void *context, err_t *err) {
    server_t *server = context;
    const Wire__Step *step = codec_unpack(&server->arena, &wire__step__descriptor, server->step);
    request_t request;
    if (!step) return FAIL(err, "the step is malformed");
    return decode_step(&server->arena, step, stepper_shape(server->stepper), &request, err) &&
           stepper_run(server->stepper, &request, &server->turn, err);
}

/* The guard names a step that crashes or hangs, so the answers can wait for each other. */
static void answer_steps(server_t *server, bytes_t steps) {
    for (bool sound = true; sound && batch_take(&steps, &server->step);) {
        err_t err;
        sound = guard_call(take_step, server, server->timeout, &err);
        Wire__Action *action =
            encode_action(&server->arena, sound ? &server->turn : &(turn_t){0}, 0, true);
        if (!sound) action->fault = err.text;
        batch_add(&server->answers, codec_pack(&server->arena, &action->base));
        if (sound && steps.size && server->answers.count < MAX_MESSAGE_BYTES / 4) continue;
        frame_send(server->socket, FRAME_ACTIONS, server->answers.items, server->answers.count);
        server->answers.count = 0;
    }
}

/* True when asked to make way for a new fork. */
static bool serve_in_fork(server_t *server) {
    frame_send(server->socket, FRAME_READY, NULL, 0);
    for (frame_t frame; frame_receive(server->socket, 0, &server->arena, &frame) == FRAME_CAME;) {
        if (frame.kind == FRAME_RENEW) return true;
        answer_steps(server, frame.body);
        arena_reset(&server->arena);
    }
    return false;
}

static void serve(server_t *server, const char *source) {
    algorithm_t algorithm;
    err_t err;
    if (!algorithm_load(source, &algorithm, &err)) {
        send_failure(server->socket, &err);
        return;
    }
    algorithm.trusted = false; /* This is where a built-in one earns that. */
    server->stepper = stepper_new(&algorithm);
    for (int status = 0; status == 0;) {
        pid_t fork = process_fork_tied(SIGKILL);
        if (fork == 0) _exit(serve_in_fork(server) ? EXIT_SUCCESS : EXIT_FAILURE);
        if (fork < 0 || waitpid(fork, &status, 0) != fork) return;
    }
}

void witness_process_serve_if_one(const witness_options *options) {
    const char *number = getenv(SOCKET_VARIABLE);
    uint64_t socket;
    if (!number || !text_to_unsigned(number, &socket)) return;
    serve(&(server_t){(int)socket, options->timeout}, options->source);
    _exit(EXIT_FAILURE);
}
