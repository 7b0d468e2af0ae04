#include "tools/engine/interpreter.h"

#include "common/log.h"
#include "robot/python_launcher.h"
#include "tools/engine/guard.h"

#include <fcntl.h>
#include <string.h>

enum { STEP = 'S', BOUNDS = 'B', FAILURE = 'F', REMARK = 'N' };
enum { SECONDS_TO_LOAD = 120 };

struct interpreter {
    const char *path;
    const Wire__Algorithm *description;
    child_t worker;
    arena_t lasting, scratch;
};

static void become_python(int socket, void *context) {
    const interpreter_t *interpreter = context;
    char number[16];
    snprintf(number, sizeof number, "%d", socket);
    fcntl(socket, F_SETFD, 0);
    err_t err;
    python_exec((const char *[]){"worker", interpreter->path, number, NULL}, &err);
    frame_send(socket, FAILURE, err.text, strlen(err.text));
}

static bool receive(interpreter_t *interpreter, double seconds, bytes_t *answer, err_t *err) {
    frame_t frame;
    switch (frame_receive(interpreter->worker.socket, seconds, &interpreter->scratch, &frame)) {
    case FRAME_CAME:
        if (frame.kind == REMARK) { /* Each new worker repeats it. */
            if (!interpreter->description) log_note("%s", (const char *)frame.body.data);
            return receive(interpreter, seconds, answer, err);
        }
        *answer = frame.body;
        return frame.kind != FAILURE || FAIL(err, "%s", (const char *)frame.body.data);
    case FRAME_LATE:
        child_stop(&interpreter->worker);
        guard_fail_as_hung(seconds, err);
        return false;
    default:
        child_autopsy(&interpreter->worker, err);
        return FAIL_IN(err, "the algorithm crashed");
    }
}

static bool start(interpreter_t *interpreter, bytes_t *description, err_t *err) {
    if (child_start(&interpreter->worker, become_python, interpreter, err) &&
        receive(interpreter, SECONDS_TO_LOAD, description, err))
        return true;
    child_stop(&interpreter->worker);
    return FAIL_IN(err, "cannot load the algorithm");
}

/* A request that cannot be sent shows as a hang-up. */
static bool exchange(interpreter_t *interpreter, char kind, bytes_t request, double seconds,
                     bytes_t *answer, err_t *err) {
    if (!child_is_running(&interpreter->worker) && !start(interpreter, answer, err)) return false;
    frame_send(interpreter->worker.socket, kind, request.data, request.size);
    return receive(interpreter, seconds, answer, err);
}

static bool fail_as_malformed(err_t *err) {
    return FAIL(err, "the Python package's answer is malformed; is it from another version?");
}

static bool describe(interpreter_t *interpreter, err_t *err) {
    bytes_t bytes;
    if (!start(interpreter, &bytes, err)) return false;
    interpreter->description =
        codec_unpack(&interpreter->lasting, &wire__algorithm__descriptor, bytes);
    return interpreter->description || fail_as_malformed(err);
}

interpreter_t *interpreter_open(const char *path, err_t *err) {
    interpreter_t *interpreter = NEW(interpreter_t);
    interpreter->path = path;
    if (!describe(interpreter, err)) interpreter_destroy(&interpreter);
    return interpreter;
}

void interpreter_destroy(interpreter_t **interpreter) {
    if (!*interpreter) return;
    child_stop(&(*interpreter)->worker);
    arena_clear(&(*interpreter)->lasting);
    arena_clear(&(*interpreter)->scratch);
    free(*interpreter);
    *interpreter = NULL;
}

const Wire__Algorithm *interpreter_algorithm(const interpreter_t *interpreter) {
    return interpreter->description;
}

bool interpreter_step(interpreter_t *interpreter, const request_t *request, double seconds,
                      turn_t *turn, err_t *err) {
    arena_t *scratch = &interpreter->scratch;
    arena_reset(scratch);
    shape_t shape = decode_shape(interpreter->description);
    bytes_t step = codec_pack(scratch, &encode_step(scratch, request, &shape, true)->base), answer;
    if (!exchange(interpreter, STEP, step, seconds, &answer, err)) return false;
    const Wire__Action *action = codec_unpack(scratch, &wire__action__descriptor, answer);
    if (!action || action->n_said != action->spoke) return fail_as_malformed(err);
    return decode_action(scratch, action, turn, err);
}

bool interpreter_bounds(interpreter_t *interpreter, const disperse_size *size, double seconds,
                        bounds_t *bounds, err_t *err) {
    bytes_t request = {(const uint8_t *)size, sizeof *size}, answer;
    if (!exchange(interpreter, BOUNDS, request, seconds, &answer, err)) return false;
    if (answer.size != sizeof *bounds) return fail_as_malformed(err);
    memcpy(bounds, answer.data, sizeof *bounds);
    return true;
}
