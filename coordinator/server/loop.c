#include "coordinator/server/loop.h"

#include "common/clock.h"
#include "common/signals.h"

/* A signal that lands just before the wait is noticed within this time. */
enum { LONGEST_WAIT_MILLISECONDS = 500 };

void loop_watch_socket(loop_t *loop, zsock_t *socket, loop_handler *handle, void *context) {
    VEC_PUSH(&loop->items, (zmq_pollitem_t){zsock_resolve(socket), .events = ZMQ_POLLIN});
    VEC_PUSH(&loop->readers, (loop_reader_t){handle, context});
}

void loop_watch_file(loop_t *loop, int file, loop_handler *handle, void *context) {
    VEC_PUSH(&loop->items, (zmq_pollitem_t){.fd = file, .events = ZMQ_POLLIN});
    VEC_PUSH(&loop->readers, (loop_reader_t){handle, context});
}

void loop_clear(loop_t *loop) {
    VEC_FREE(&loop->items);
    VEC_FREE(&loop->readers);
}

bool loop_turn(loop_t *loop, double deadline, err_t *err) {
    int wait = signals_caught() ? 0 : clock_milliseconds_until(deadline);
    int ready =
        zmq_poll(loop->items.items, (int)loop->items.count, MIN(wait, LONGEST_WAIT_MILLISECONDS));
    for (size_t i = 0; ready > 0 && i < loop->items.count; i++) {
        loop_reader_t reader = loop->readers.items[i];
        if (loop->items.items[i].revents && !reader.handle(reader.context, err)) return false;
    }
    return !signals_caught() || FAIL(err, "interrupted");
}
