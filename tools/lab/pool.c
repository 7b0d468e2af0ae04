#include "tools/lab/pool.h"

#include "common/vec.h"
#include "tools/engine/child.h"

#include <poll.h>
#include <sched.h>

/* How far the workers may run ahead of one slow job. */
enum { DEFAULT_WINDOW = 1 << 16, MILLISECONDS_BETWEEN_LOOKS = 100 };

typedef struct {
    child_t process;
    bool busy;
    uint64_t job;
} worker_t;

typedef struct {
    pool_options options;
    worker_t *workers;
    struct pollfd *watched; /* by worker */
    parcel_t *results;      /* by job, modulo the window */
    uint64_t started, finished, delivered;
    bool stopped;
    arena_t scratch;
} pool_t;

/* A request is the job's number, and then its input. */
static void serve(int socket, void *context) {
    pool_t *pool = context;
    for (frame_t frame; frame_receive(socket, 0, &pool->scratch, &frame) == FRAME_CAME;) {
        uint64_t job;
        memcpy(&job, frame.body.data, sizeof job);
        parcel_t input = {(void *)(frame.body.data + sizeof job), frame.body.size - sizeof job};
        parcel_t result = pool->options.work(pool->options.context, job, input);
        frame_send(socket, 'R', result.data, result.size);
        free(result.data);
        arena_reset(&pool->scratch);
    }
}

static void send_job(const pool_options *options, const worker_t *worker) {
    parcel_t input = options->input ? options->input(options->context, worker->job) : (parcel_t){0};
    VEC(char) request = {0};
    VEC_APPEND(&request, &worker->job, sizeof worker->job);
    VEC_APPEND(&request, input.data, input.size);
    frame_send(worker->process.socket, 'J', request.items, request.count);
    VEC_FREE(&request);
    free(input.data);
}

static bool employ(pool_t *pool, worker_t *worker, err_t *err) {
    uint64_t end = MIN(pool->options.job_count, pool->delivered + pool->options.window);
    if (worker->busy || pool->started == end) return true;
    if (!child_is_running(&worker->process) && !child_start(&worker->process, serve, pool, err))
        return false;
    worker->busy = true;
    worker->job = pool->started++;
    send_job(&pool->options, worker);
    return true;
}

static void collect(pool_t *pool, worker_t *worker) {
    parcel_t *result = &pool->results[worker->job % pool->options.window];
    frame_t frame;
    if (frame_receive(worker->process.socket, 0, &pool->scratch, &frame) == FRAME_CAME) {
        *result = (parcel_t){alloc_copy(frame.body.data, frame.body.size + 1, 1), frame.body.size};
    } else {
        err_t cause;
        child_autopsy(&worker->process, &cause);
        *result = pool->options.stand_in(pool->options.context, worker->job, &cause);
    }
    arena_reset(&pool->scratch);
    worker->busy = false;
    pool->finished++;
}

static bool deliver_ready(pool_t *pool, err_t *err) {
    for (parcel_t *next; (next = &pool->results[pool->delivered % pool->options.window])->data;) {
        if (!pool->options.deliver(pool->options.context, pool->delivered++, *next, err))
            return false;
        free(next->data);
        next->data = NULL;
    }
    return true;
}

static bool turn(pool_t *pool, err_t *err) {
    uint32_t count = pool->options.worker_count;
    for (uint32_t i = 0; i < count; i++) {
        worker_t *worker = &pool->workers[i];
        if (!employ(pool, worker, err)) return false;
        pool->watched[i] = (struct pollfd){worker->busy ? worker->process.socket : -1, POLLIN};
    }
    poll(pool->watched, count, MILLISECONDS_BETWEEN_LOOKS);
    /* Before the results: the signal that stops the pool may have spoilt them. */
    pool->stopped =
        pool->options.go_on && !pool->options.go_on(pool->options.context, pool->finished);
    if (pool->stopped) return true;
    for (uint32_t i = 0; i < count; i++)
        if (pool->watched[i].revents) collect(pool, &pool->workers[i]);
    return deliver_ready(pool, err);
}

bool pool_run(const pool_options *options, err_t *err) {
    pool_t pool = {*options, NEW_ARRAY(worker_t, options->worker_count),
                   NEW_ARRAY(struct pollfd, options->worker_count)};
    if (!options->window) pool.options.window = DEFAULT_WINDOW;
    pool.results = NEW_ARRAY(parcel_t, pool.options.window);
    bool sound = true;
    while (sound && !pool.stopped && pool.delivered < options->job_count) sound = turn(&pool, err);

    for (uint32_t i = 0; i < options->worker_count; i++) child_stop(&pool.workers[i].process);
    for (size_t i = 0; i < pool.options.window; i++) free(pool.results[i].data);
    free(pool.results);
    free(pool.watched);
    free(pool.workers);
    arena_clear(&pool.scratch);
    return sound;
}

uint32_t pool_processor_count(void) {
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? (uint32_t)CPU_COUNT(&allowed) : 1;
}
