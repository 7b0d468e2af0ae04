#include "tools/lab/pool.h"

#include "common/log.h"
#include "tools/engine/child.h"

#include <inttypes.h>
#include <poll.h>
#include <sched.h>
#include <string.h>

/* How far the workers may run ahead of one slow job. */
enum { WINDOW = 1 << 16, MILLISECONDS_BETWEEN_LOOKS = 100 };

typedef struct {
    child_t process;
    bool busy;
    uint64_t job;
} worker_t;

typedef struct {
    pool_options options;
    worker_t *workers;
    struct pollfd *watched; /* by worker */
    char **results;         /* by job, modulo the window */
    uint64_t started, finished, delivered;
    arena_t scratch;
} pool_t;

static void serve(int socket, void *context) {
    pool_t *pool = context;
    for (frame_t frame; frame_receive(socket, 0, &pool->scratch, &frame) == FRAME_CAME;) {
        uint64_t job;
        memcpy(&job, frame.body.data, sizeof job);
        char *result = pool->options.work(pool->options.context, job);
        frame_send(socket, 'R', result, strlen(result));
        free(result);
        arena_reset(&pool->scratch);
    }
}

static bool employ(pool_t *pool, worker_t *worker, err_t *err) {
    if (worker->busy || pool->started == MIN(pool->options.job_count, pool->delivered + WINDOW))
        return true;
    if (!child_is_running(&worker->process) && !child_start(&worker->process, serve, pool, err))
        return false;
    worker->busy = true;
    worker->job = pool->started++;
    frame_send(worker->process.socket, 'J', &worker->job, sizeof worker->job);
    return true;
}

static void collect(pool_t *pool, worker_t *worker) {
    char **result = &pool->results[worker->job % WINDOW];
    frame_t frame;
    if (frame_receive(worker->process.socket, 0, &pool->scratch, &frame) == FRAME_CAME) {
        *result = alloc_string((const char *)frame.body.data);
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
    for (char **next; *(next = &pool->results[pool->delivered % WINDOW]);) {
        if (!pool->options.deliver(pool->options.context, pool->delivered++, *next, err))
            return false;
        free(*next);
        *next = NULL;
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
    for (uint32_t i = 0; i < count; i++)
        if (pool->watched[i].revents) collect(pool, &pool->workers[i]);
    if (!deliver_ready(pool, err)) return false;
    if (log_progress_due())
        log_progress(pool->finished, pool->options.job_count, "%" PRIu64 " of %" PRIu64 " runs",
                     pool->finished, pool->options.job_count);
    return true;
}

bool pool_run(const pool_options *options, err_t *err) {
    pool_t pool = {*options, NEW_ARRAY(worker_t, options->worker_count),
                   NEW_ARRAY(struct pollfd, options->worker_count), NEW_ARRAY(char *, WINDOW)};
    bool sound = true;
    while (sound && pool.delivered < options->job_count) sound = turn(&pool, err);
    log_progress_clear();

    for (uint32_t i = 0; i < options->worker_count; i++) child_stop(&pool.workers[i].process);
    for (size_t i = 0; i < WINDOW; i++) free(pool.results[i]);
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
