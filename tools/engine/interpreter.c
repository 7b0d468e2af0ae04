#include "tools/engine/interpreter.h"

#include "common/log.h"
#include "common/signals.h"
#include "robot/python_launcher.h"
#include "tools/engine/guard.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { STEPS = 'S', BOUNDS = 'B', FAILURE = 'F', REMARK = 'N' };
enum { SECONDS_TO_LOAD = 120, FULL_FRAME_BYTES = 1 << 16 };
static const double SECONDS_BETWEEN_LOOKS = 0.1;

typedef struct __attribute__((packed)) {
    uint64_t round, coins;
    uint32_t wave, robot, status, scene_bytes, heard_bytes;
} step_head_t;

struct interpreter {
    const char *path;
    const Wire__Algorithm *description;
    shape_t shape;
    child_t worker;
    _Atomic disperse_id *under_way; /* shared with the worker: whose step it has last begun */
    int under_way_file;             /* only while a worker starts */
    VEC(uint8_t) steps, scene;
    const disperse_crowd *scene_of; /* the view that `scene` was packed from, in this wave */
    arena_t lasting, scratch;
};

static void become_python(int socket, void *context) {
    const interpreter_t *interpreter = context;
    int files[] = {socket, interpreter->under_way_file};
    char numbers[COUNT_OF(files)][16];
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        snprintf(numbers[i], sizeof numbers[i], "%d", files[i]);
        fcntl(files[i], F_SETFD, 0);
    }
    err_t err;
    python_exec((const char *[]){"worker", interpreter->path, numbers[0], numbers[1], NULL}, &err);
    frame_send(socket, FAILURE, err.text, strlen(err.text));
}

/* The time starts anew with each step that the worker begins. */
static frame_status await_frame(interpreter_t *interpreter, double seconds, frame_t *frame) {
    disperse_id watched = *interpreter->under_way;
    for (uint64_t looks = 1;; looks++) {
        frame_status status = frame_receive(interpreter->worker.socket, SECONDS_BETWEEN_LOOKS,
                                            &interpreter->scratch, frame);
        if (status != FRAME_LATE || signals_caught()) return status;
        disperse_id robot = *interpreter->under_way;
        if (robot != watched) looks = 0;
        watched = robot;
        if (seconds > 0 && (double)looks * SECONDS_BETWEEN_LOOKS >= seconds) return status;
    }
}

static bool receive(interpreter_t *interpreter, double seconds, bytes_t *answer, err_t *err) {
    frame_t frame;
    switch (await_frame(interpreter, seconds, &frame)) {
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

static void forget_shared_word(interpreter_t *interpreter) {
    if (interpreter->under_way) munmap((void *)interpreter->under_way, sizeof(disperse_id));
    interpreter->under_way = NULL;
}

/* Each worker gets a word of its own, as each fork of this process starts a worker. */
static bool start_process(interpreter_t *interpreter, err_t *err) {
    forget_shared_word(interpreter);
    int file = interpreter->under_way_file = memfd_create("disperse", MFD_CLOEXEC);
    void *word = file >= 0 && ftruncate(file, sizeof(disperse_id)) == 0
                     ? mmap(NULL, sizeof(disperse_id), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0)
                     : MAP_FAILED;
    if (word != MAP_FAILED) interpreter->under_way = word;
    bool started = interpreter->under_way
                       ? child_start(&interpreter->worker, become_python, interpreter, err)
                       : FAIL(err, "cannot share memory with Python: %s", strerror(errno));
    if (file >= 0) close(file);
    return started;
}

static bool start(interpreter_t *interpreter, bytes_t *description, err_t *err) {
    if (start_process(interpreter, err) && receive(interpreter, SECONDS_TO_LOAD, description, err))
        return true;
    child_stop(&interpreter->worker);
    return FAIL_IN(err, "cannot load the algorithm");
}

static bool fail_as_malformed(err_t *err) {
    return FAIL(err, "the Python package's answer is malformed; is it from another version?");
}

/* A new worker reads the file anew, and must not pass off an edited one as the first. */
static bool restart(interpreter_t *interpreter, err_t *err) {
    bytes_t bytes;
    if (!start(interpreter, &bytes, err)) return false;
    arena_t arena = {0};
    const Wire__Algorithm *loaded = codec_unpack(&arena, &wire__algorithm__descriptor, bytes);
    bool same = loaded && strcmp(loaded->hash, interpreter->description->hash) == 0;
    arena_clear(&arena);
    if (same) return true;
    child_stop(&interpreter->worker);
    return FAIL(err, "%s has changed since this command first loaded it", interpreter->path);
}

/* A request that cannot be sent shows as a hang-up. */
static bool submit(interpreter_t *interpreter, char kind, bytes_t request, err_t *err) {
    if (!child_is_running(&interpreter->worker) && !restart(interpreter, err)) return false;
    *interpreter->under_way = 0;
    frame_send(interpreter->worker.socket, kind, request.data, request.size);
    return true;
}

static bool describe(interpreter_t *interpreter, err_t *err) {
    bytes_t bytes;
    if (!start(interpreter, &bytes, err)) return false;
    interpreter->description =
        codec_unpack(&interpreter->lasting, &wire__algorithm__descriptor, bytes);
    if (!interpreter->description) return fail_as_malformed(err);
    interpreter->shape = decode_shape(interpreter->description);
    return true;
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
    forget_shared_word(*interpreter);
    VEC_FREE(&(*interpreter)->steps);
    VEC_FREE(&(*interpreter)->scene);
    arena_clear(&(*interpreter)->lasting);
    arena_clear(&(*interpreter)->scratch);
    free(*interpreter);
    *interpreter = NULL;
}

const Wire__Algorithm *interpreter_algorithm(const interpreter_t *interpreter) {
    return interpreter->description;
}

/* What differs among the robots of a node is kept out of the Step, so that the worker knows the
 * node again by its bytes. */
static void pack_scene(interpreter_t *interpreter, const request_t *request) {
    arena_t *scratch = &interpreter->scratch;
    const Wire__Step *step = encode_step(scratch, request, &interpreter->shape, false);
    Wire__Step node = WIRE__STEP__INIT;
    node.degree = step->degree;
    node.n_crowds = step->n_crowds;
    node.crowds = step->crowds;
    node.known = step->known;
    node.n_neighbours = step->n_neighbours;
    node.neighbours = step->neighbours;
    bytes_t scene = codec_pack(scratch, &node.base);
    interpreter->scene.count = 0;
    VEC_APPEND(&interpreter->scene, scene.data, scene.size);
    interpreter->scene_of = request->view.crowds;
}

static void add_step(interpreter_t *interpreter, const request_t *request) {
    const disperse_view *view = &request->view;
    arena_t *scratch = &interpreter->scratch;
    arena_reset(scratch);
    if (view->crowds != interpreter->scene_of) pack_scene(interpreter, request);
    Wire__Bundle bundle = WIRE__BUNDLE__INIT;
    bundle.n_broadcasts = view->heard_count;
    bundle.broadcasts = encode_broadcasts(scratch, view->heard, view->heard_count);
    bytes_t heard = codec_pack(scratch, &bundle.base);

    step_head_t head = {view->round,         request->coins,
                        request->wave,       view->id,
                        request->status,     (uint32_t)interpreter->scene.count,
                        (uint32_t)heard.size};
    VEC_APPEND(&interpreter->steps, &head, sizeof head);
    VEC_APPEND(&interpreter->steps, interpreter->scene.items, interpreter->scene.count);
    VEC_APPEND(&interpreter->steps, heard.data, heard.size);
}

static bool read_turn(interpreter_t *interpreter, bytes_t *batch, turn_t *turn, err_t *err) {
    arena_t *scratch = &interpreter->scratch;
    bytes_t packed;
    const Wire__Action *action = batch_take(batch, &packed)
                                     ? codec_unpack(scratch, &wire__action__descriptor, packed)
                                     : NULL;
    if (!action || action->n_said != action->spoke) return fail_as_malformed(err);
    return decode_action(scratch, action, turn, err);
}

/* Of the steps that have been submitted. */
static bool take_answers(interpreter_t *interpreter, barrier_t *barrier, const disperse_id *robots,
                         size_t count, double seconds, err_t *err) {
    uint64_t round = barrier_wave(barrier)->round;
    bytes_t batch = {0};
    for (size_t i = 0; i < count; i++) {
        if (!batch.size && !receive(interpreter, seconds, &batch, err))
            return blame(err, round, MAX(robots[i], *interpreter->under_way));
        turn_t turn;
        /* A fault is the last answer that the worker sends. */
        if (!read_turn(interpreter, &batch, &turn, err)) return blame(err, round, robots[i]);
        if (barrier_answer(barrier, robots[i], &turn, err)) continue;
        child_stop(&interpreter->worker); /* Its other answers would be taken for the next run's. */
        return false;
    }
    return true;
}

bool interpreter_ask(interpreter_t *interpreter, barrier_t *barrier, double seconds, err_t *err) {
    const wave_t *wave = barrier_wave(barrier);
    interpreter->scene_of = NULL;
    for (size_t first = 0, end = 0; first < wave->count; first = end) {
        if (signals_caught()) return FAIL(err, "interrupted");
        interpreter->steps.count = 0;
        while (end < wave->count && interpreter->steps.count < FULL_FRAME_BYTES)
            add_step(interpreter, barrier_request(barrier, wave->robots[end++]));
        bytes_t steps = {interpreter->steps.items, interpreter->steps.count};
        if (!submit(interpreter, STEPS, steps, err))
            return blame(err, wave->round, wave->robots[first]);
        if (!take_answers(interpreter, barrier, wave->robots + first, end - first, seconds, err))
            return false;
    }
    return true;
}

bool interpreter_bounds(interpreter_t *interpreter, const disperse_size *size, double seconds,
                        bounds_t *bounds, err_t *err) {
    bytes_t request = {(const uint8_t *)size, sizeof *size}, answer;
    if (!submit(interpreter, BOUNDS, request, err) || !receive(interpreter, seconds, &answer, err))
        return false;
    if (answer.size != sizeof *bounds) return fail_as_malformed(err);
    memcpy(bounds, answer.data, sizeof *bounds);
    return true;
}
