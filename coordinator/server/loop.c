#include "coordinator/server/loop.h"

#include "common/clock.h"
#include "common/signals.h"

/* A signal that lands just before the wait is noticed within this time. */
enum { LONGEST_WAIT_MILLISECONDS = 500 };

static void watch(loop_t *loop, source_t source, loop_reader_t reader) {
    assert(loop->count < POLLER_MOST_SOURCES);
    loop->sources[loop->count] = source;
    loop->readers[loop->count++] = reader;
}

void loop_watch_socket(loop_t *loop, zsock_t *socket, loop_handler *handle, void *context) {
    watch(loop, source_of_socket(socket), (loop_reader_t){handle, context});
}

void loop_watch_file(loop_t *loop, int file, loop_handler *handle, void *context) {
    watch(loop, source_of_file(file), (loop_reader_t){handle, context});
}

void loop_stir(loop_t *loop, const zsock_t *socket) {
    for (size_t i = 0; i < loop->count; i++)
        loop->sources[i].stirred |= loop->sources[i].socket == socket;
}

bool loop_turn(loop_t *loop, double deadline, err_t *err) {
    int wait = signals_caught() ? 0 : clock_milliseconds_until(deadline);
    poller_wait(loop->sources, loop->count, MIN(wait, LONGEST_WAIT_MILLISECONDS));
    for (size_t i = 0; i < loop->count; i++) {
        loop_reader_t reader = loop->readers[i];
        if (loop->sources[i].readable && !reader.handle(reader.context, err)) return false;
    }
    return !signals_caught() || FAIL(err, "interrupted");
}
