#include "coordinator/server/loop.h"

#include "common/clock.h"
#include "common/signals.h"

/* A signal that lands just before a wait is noticed within this time, too. */
enum { TICK_MILLISECONDS = 250 };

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

void loop_watch_time(loop_t *loop, loop_handler *handle, void *context) {
    watch(loop, source_of_file(-1), (loop_reader_t){handle, context, .ticks = true});
}

void loop_stir(loop_t *loop, const zsock_t *socket) {
    for (size_t i = 0; i < loop->count; i++)
        loop->sources[i].stirred |= loop->sources[i].socket == socket;
}

bool loop_turn(loop_t *loop, double deadline, err_t *err) {
    int wait = signals_caught() ? 0 : clock_milliseconds_until(deadline);
    poller_wait(loop->sources, loop->count, MIN(wait, TICK_MILLISECONDS));
    double now = clock_seconds();
    bool tick = now >= loop->next_tick;
    if (tick) loop->next_tick = now + TICK_MILLISECONDS / 1e3;
    for (size_t i = 0; i < loop->count; i++) {
        loop_reader_t reader = loop->readers[i];
        bool due = reader.ticks ? tick : loop->sources[i].readable;
        if (due && !reader.handle(reader.context, err)) return false;
    }
    return !signals_caught() || FAIL(err, "interrupted");
}
