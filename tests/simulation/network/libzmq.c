/* These take the place of libzmq's functions, for the product and for the real czmq alike. What the
 * simulation lacks fails the seed, so that it cannot pass for working. Nothing blocks. */
#include "common/text.h"
#include "tests/simulation/kernel/trace.h"
#include "tests/simulation/network/socket.h"

/* A frame that the application holds, and the User-Id that came with it. */
typedef struct {
    frame_t *frame;
    const char *user;
} loan_t;

static VEC(loan_t) loans;

static int outcome(int failure, size_t result) {
    if (failure) errno = failure;
    return failure ? -1 : (int)result;
}

void *zmq_socket(void *context, int type) {
    (void)context;
    return socket_new(type);
}

int zmq_close(void *handle) {
    socket_t *socket = handle;
    REQUIRE(socket->options.linger >= 0, "lingering for ever is not simulated");
    socket_close(socket, socket->options.linger * MILLISECOND);
    return 0;
}

/* 0 for an address that is not TCP's. */
static unsigned port_of(const char *address) {
    uint64_t port = 0;
    if (text_after(address, "tcp://")) text_to_unsigned(strrchr(address, ':') + 1, &port);
    REQUIRE(port || text_after(address, "inproc://"), "the address %s is not simulated", address);
    return (unsigned)port;
}

int zmq_bind(void *handle, const char *address) {
    socket_t *socket = handle;
    unsigned port = port_of(address);
    if (port ? socket_listening_on(port) : socket_named(running, address))
        return outcome(EADDRINUSE, 0);
    socket->port = port;
    if (!port) snprintf(socket->name, sizeof socket->name, "%s", address);
    return 0;
}

int zmq_connect(void *handle, const char *address) {
    unsigned port = port_of(address);
    if (port) {
        socket_connect(handle, port);
        return 0;
    }
    socket_t *monitored = socket_named(running, address);
    REQUIRE(monitored, "nothing is at %s", address);
    monitored->monitor = handle;
    return 0;
}

int zmq_socket_monitor(void *handle, const char *address, int events) {
    socket_t *socket = handle;
    snprintf(socket->name, sizeof socket->name, "%s", address ? address : "");
    socket->monitored_events = events;
    socket->monitor = NULL;
    return 0;
}

int zmq_send(void *handle, const void *bytes, size_t size, int flags) {
    return outcome(socket_send(handle, bytes, size, flags & ZMQ_SNDMORE), size);
}

int zmq_sendmsg(void *handle, zmq_msg_t *message, int flags) {
    int sent = zmq_send(handle, zmq_msg_data(message), zmq_msg_size(message), flags);
    if (sent < 0) return sent;
    zmq_msg_close(message);
    zmq_msg_init(message);
    return sent;
}

static void take_back(void *bytes, void *frame) {
    (void)bytes;
    size_t index = loans.count - 1;
    while (loans.items[index].frame != frame) index--;
    loans.items[index] = loans.items[--loans.count];
    free(frame);
}

int zmq_recvmsg(void *handle, zmq_msg_t *message, int flags) {
    (void)flags;
    socket_t *socket = handle;
    frame_t *frame = socket_receive(socket);
    if (!frame) return outcome(EAGAIN, 0);
    VEC_PUSH(&loans, (loan_t){frame, socket->source ? socket->source->user : NULL});
    zmq_msg_close(message);
    zmq_msg_init_data(message, frame->bytes, frame->size, take_back, frame);
    return (int)frame->size;
}

const char *zmq_msg_gets(const zmq_msg_t *message, const char *property) {
    REQUIRE(strcmp(property, "User-Id") == 0, "the property %s is not simulated", property);
    FOR_EACH (loan, &loans)
        if (loan->frame->bytes == zmq_msg_data((zmq_msg_t *)message)) return loan->user;
    return NULL;
}
