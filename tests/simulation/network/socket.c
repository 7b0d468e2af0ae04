#include "tests/simulation/network/socket.h"

#include "tests/simulation/kernel/chance.h"
#include "tests/simulation/kernel/trace.h"

enum { FIRST_DESCRIPTOR = 1 << 20, DEFAULT_HIGH_WATER_MARK = 1000 };

socket_tap network_tap;

static VEC(socket_t *) sockets;

static void abandon(void *context) {
    socket_t *socket = context;
    if (!socket->closed) socket_close(socket, 0);
}

socket_t *socket_new(int type) {
    socket_t *socket = NEW(socket_t);
    *socket = (socket_t){type, FIRST_DESCRIPTOR + (int)sockets.count, running,
                         .options = {DEFAULT_HIGH_WATER_MARK, DEFAULT_HIGH_WATER_MARK},
                         .found_empty = true};
    if (type == ZMQ_PAIR || type == ZMQ_REP) pipe_new(socket, 0);
    VEC_PUSH(&sockets, socket);
    process_hold(abandon, socket);
    return socket;
}

void socket_close(socket_t *socket, micros_t linger) {
    socket->closed = true;
    socket->monitor = NULL;
    FOR_EACH (pipe, &socket->pipes) pipe_close(*pipe, linger);
}

socket_t *socket_listening_on(unsigned port) {
    FOR_EACH (socket, &sockets)
        if ((*socket)->port == port && !(*socket)->closed) return *socket;
    return NULL;
}

socket_t *socket_named(const process_t *owner, const char *name) {
    FOR_EACH (socket, &sockets)
        if ((*socket)->owner == owner && !(*socket)->closed && !strcmp((*socket)->name, name))
            return *socket;
    return NULL;
}

socket_t *socket_of_descriptor(int descriptor) {
    socket_t *socket =
        descriptor >= FIRST_DESCRIPTOR ? sockets.items[descriptor - FIRST_DESCRIPTOR] : NULL;
    return socket && !socket->closed ? socket : NULL;
}

static void send_subscription(pipe_t *pipe, const frame_t *topic) {
    uint8_t request[1 + UINT8_MAX] = {1};
    REQUIRE(topic->size < sizeof request, "so long a topic is not simulated");
    memcpy(request + 1, topic->bytes, topic->size);
    packet_t *packet = packet_new(PACKET_SUBSCRIPTION);
    packet_add(packet, request, 1 + topic->size);
    pipe_send(pipe, packet);
}

static void send_subscriptions(pipe_t *pipe) {
    pipe->owes_subscriptions = false;
    FOR_EACH (topic, &pipe->socket->subscriptions) send_subscription(pipe, *topic);
}

void socket_connect(socket_t *socket, unsigned port) {
    send_subscriptions(pipe_new(socket, port));
}

void socket_subscribe(socket_t *socket, const void *topic, size_t size) {
    frame_t *subscription = frame_new(topic, size);
    VEC_PUSH(&socket->subscriptions, subscription);
    FOR_EACH (pipe, &socket->pipes) send_subscription(*pipe, subscription);
}

/* What ZeroMQ does in the application's thread, whenever the socket is used. */
static void touch(socket_t *socket) {
    if (!socket->signalled) return;
    socket->signalled = false;
    size_t kept = 0;
    FOR_EACH (pipe, &socket->pipes) {
        if ((*pipe)->owes_subscriptions) send_subscriptions(*pipe);
        if (!pipe_is_orphaned(*pipe) || (*pipe)->inbox.count) socket->pipes.items[kept++] = *pipe;
    }
    socket->pipes.count = kept;
}

static bool matches(const topics_t *topics, const packet_t *message) {
    const frame_t *first = message->frames;
    FOR_EACH (topic, topics)
        if ((*topic)->size <= first->size && !memcmp((*topic)->bytes, first->bytes, (*topic)->size))
            return true;
    return false;
}

static void publish(socket_t *socket, const packet_t *message) {
    FOR_EACH (pipe, &socket->pipes) {
        if (pipe_is_orphaned(*pipe) || !matches(&(*pipe)->topics, message)) continue;
        if (chance_one_in(network.publications_per_drop)) {
            trace_note("drops that for one subscriber");
        } else if (!pipe_is_full(*pipe)) {
            pipe_send(*pipe, packet_copy(message));
        }
    }
}

static void trace_message(const packet_t *message) {
    for (const frame_t *frame = message->frames; frame; frame = frame->next)
        trace_bytes(frame->bytes, frame->size);
}

static void dispatch(socket_t *socket, packet_t *message) {
    trace_message(message);
    if (socket->type == ZMQ_REP) {
        handshake_conclude(socket->source, message);
        return;
    }
    bool passes = !network_tap.sends || network_tap.sends(socket, socket->addressee, message);
    pipe_t *pipe = socket->type == ZMQ_DEALER ? socket->pipes.items[0] : socket->addressee;
    if (passes && pipe) {
        pipe_send(pipe, message);
        return;
    }
    if (passes && socket->type != ZMQ_ROUTER) publish(socket, message);
    packet_destroy(message);
}

/* Without ZMQ_ROUTER_MANDATORY, a message that cannot go has no addressee, and is dropped. */
static int choose_addressee(socket_t *socket, const void *route, size_t size) {
    pipe_t *found = NULL;
    FOR_EACH (pipe, &socket->pipes)
        if ((*pipe)->stream && size == sizeof(*pipe)->route && !memcmp((*pipe)->route, route, size))
            found = *pipe;
    int failure = !found ? EHOSTUNREACH : pipe_is_full(found) ? EAGAIN : 0;
    socket->addressee = failure ? NULL : found;
    return socket->options.mandatory ? failure : 0;
}

static int begin_message(socket_t *socket, const void *bytes, size_t size) {
    process_preempt();
    touch(socket);
    if (socket->type == ZMQ_ROUTER) return choose_addressee(socket, bytes, size);
    if (socket->type != ZMQ_DEALER) return 0;
    return socket->pipes.count && !pipe_is_full(socket->pipes.items[0]) ? 0 : EAGAIN;
}

int socket_send(socket_t *socket, const void *bytes, size_t size, bool more) {
    if (!socket->sending) {
        int failure = begin_message(socket, bytes, size);
        if (failure) return failure;
        socket->sending = packet_new(PACKET_MESSAGE);
        if (socket->type == ZMQ_ROUTER) return 0;
    }
    packet_t *message = socket->sending;
    packet_add(message, bytes, size);
    if (more) return 0;
    socket->sending = NULL;
    dispatch(socket, message);
    return 0;
}

static pipe_t *next_with_input(socket_t *socket) {
    touch(socket);
    for (size_t i = 0; i < socket->pipes.count; i++, socket->next_pipe++) {
        if (socket->next_pipe >= socket->pipes.count) socket->next_pipe = 0;
        pipe_t *pipe = socket->pipes.items[socket->next_pipe];
        if (pipe->inbox.count) return pipe;
    }
    socket->found_empty = true;
    return NULL;
}

bool socket_is_readable(socket_t *socket) {
    return socket->receiving || next_with_input(socket);
}

frame_t *socket_receive(socket_t *socket) {
    if (!socket->receiving) {
        pipe_t *pipe = next_with_input(socket);
        if (!pipe) return NULL;
        socket->next_pipe++;
        packet_t *message = socket->receiving = pipe_take(pipe);
        socket->source = message->stream;
        trace_message(message);
        if (network_tap.receives && message->stream && socket->type != ZMQ_REP)
            network_tap.receives(socket, message);
        if (socket->type == ZMQ_ROUTER) return frame_new(pipe->route, sizeof pipe->route);
    }
    frame_t *frame = packet_take(socket->receiving);
    if (socket->receiving->frames) return frame;
    packet_destroy(socket->receiving);
    socket->receiving = NULL;
    return frame;
}

bool socket_wants(const socket_t *socket, const packet_t *message) {
    return !socket->closed && (socket->type != ZMQ_SUB || matches(&socket->subscriptions, message));
}

void socket_on_input(socket_t *socket) {
    if (socket->found_empty) socket_signal(socket);
    socket->found_empty = false;
}

void socket_signal(socket_t *socket) {
    socket->signalled = true;
    process_wake(socket->owner);
}

void socket_report(const socket_t *socket, int event) {
    if (!socket->monitor || socket->monitor->closed || !(socket->monitored_events & event)) return;
    const uint16_t head[3] = {(uint16_t)event};
    packet_t *report = packet_new(PACKET_MESSAGE);
    packet_add(report, head, sizeof head);
    packet_add(report, "tcp://", strlen("tcp://"));
    pipe_post(socket->monitor->pipes.items[0], report);
}
