/* The calls in which a process waits for the network. */
#include "common/reach.h"
#include "tests/simulation/kernel/trace.h"
#include "tests/simulation/kernel/wrap.h"
#include "tests/simulation/network/socket.h"

#include <poll.h>

typedef int ready_counter(void *items, size_t count);

/* A look that finds nothing takes time even with no time-out, or a busy loop would stop the clock.
 */
static int await_ready(ready_counter *count_ready, void *items, size_t count, long milliseconds) {
    micros_t deadline = milliseconds < 0 ? NEVER : timeline_now() + milliseconds * MILLISECOND;
    int ready = count_ready(items, count);
    for (bool waits = !ready; waits; waits = !ready && timeline_now() < deadline) {
        if (!process_wait(deadline)) {
            errno = EINTR;
            return -1;
        }
        ready = count_ready(items, count);
    }
    return ready;
}

static int count_signalled(void *items, size_t count) {
    int ready = 0;
    for (struct pollfd *file = items; count--; file++) {
        const socket_t *socket = socket_of_descriptor(file->fd);
        REQUIRE(socket || file->fd < 0, "polls a descriptor that is no open socket's");
        file->revents = socket && socket->signalled ? POLLIN : 0;
        ready += file->revents != 0;
    }
    return ready;
}

WRAP(poll);
int __wrap_poll(struct pollfd *files, nfds_t count, int milliseconds) {
    return running ? await_ready(count_signalled, files, count, milliseconds)
                   : __real_poll(files, count, milliseconds);
}

/* What _FORTIFY_SOURCE makes of poll. */
int __poll_chk(struct pollfd *files, nfds_t count, int milliseconds, size_t room); // NOLINT
WRAP(__poll_chk);
int __wrap___poll_chk(struct pollfd *files, nfds_t count, int milliseconds, size_t room) {
    (void)room;
    return __wrap_poll(files, count, milliseconds);
}

static int count_readable(void *items, size_t count) {
    int ready = 0;
    for (zmq_pollitem_t *item = items; count--; item++) {
        REQUIRE(item->socket && item->events == ZMQ_POLLIN, "only a socket's input is simulated");
        item->revents = socket_is_readable(item->socket) ? ZMQ_POLLIN : 0;
        ready += item->revents != 0;
    }
    return ready;
}

int zmq_poll(zmq_pollitem_t *items, int count, long milliseconds) {
    return await_ready(count_readable, items, (size_t)count, milliseconds);
}

/* The real one knocks with a plain connection, and waits a second for an answer. */
WRAP(reach_try);
reach_t __wrap_reach_try(const endpoint_t *endpoint, channel_t channel, err_t *cause) {
    unsigned port = endpoint->port + channel;
    const socket_t *listener = socket_listening_on(port);
    bool cut = listener && network_is_cut(running->machine, listener->owner->machine, port);
    bool silent = listener && listener->owner->stopped_until > timeline_now() + SECOND;
    if (cut || silent) process_wait(timeline_now() + SECOND);
    err_set(cause, "port %u %s", port, cut ? "is cut off" : silent ? "is silent" : "is closed");
    return !listener || cut ? REACH_ABSENT : silent ? REACH_SILENT : REACH_SPEAKS;
}

WRAP(reach_choose_family);
void __wrap_reach_choose_family(endpoint_t *endpoint) {
    (void)endpoint;
}
