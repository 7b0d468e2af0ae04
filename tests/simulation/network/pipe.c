#include "tests/simulation/network/pipe.h"

#include "tests/simulation/kernel/chance.h"
#include "tests/simulation/kernel/trace.h"
#include "tests/simulation/network/socket.h"

enum { FIRST_BACK_OFF = 100 * MILLISECOND };

static void dial_later(pipe_t *pipe) {
    timeline_set(&pipe->redial,
                 timeline_now() + pipe->back_off + chance_between(0, FIRST_BACK_OFF));
    micros_t longest = pipe->socket->options.longest_back_off * MILLISECOND;
    pipe->back_off = MAX(FIRST_BACK_OFF, MIN(2 * pipe->back_off, longest));
}

static void attach(pipe_t *pipe, stream_t *stream) {
    pipe->stream = stream;
    stream->pipe = pipe;
}

static void dial(void *context) {
    pipe_t *pipe = context;
    process_t *owner = pipe->socket->owner;
    socket_t *listener = socket_listening_on(pipe->port);
    if (!listener || owner->stopped_until > timeline_now() ||
        network_is_cut(owner->machine, listener->owner->machine, pipe->port)) {
        dial_later(pipe);
        return;
    }
    pipe->back_off = FIRST_BACK_OFF;
    attach(pipe, stream_connect(owner, listener->owner, pipe->port));
    attach(pipe_new(listener, 0), pipe->stream->peer);
    stream_send(pipe->stream, packet_new(PACKET_GREETING));
}

static void stop_lingering(void *context) {
    pipe_t *pipe = context;
    if (!pipe->stream) return;
    pipe->stream->cut_short = true;
    pipe_hang_up(pipe, true);
}

pipe_t *pipe_new(socket_t *socket, unsigned port) {
    pipe_t *pipe = NEW(pipe_t);
    *pipe = (pipe_t){.socket = socket,
                     .port = port,
                     .back_off = FIRST_BACK_OFF,
                     .redial = {dial, pipe},
                     .end_of_linger = {stop_lingering, pipe}};
    chance_fill(pipe->route + 1, sizeof pipe->route - 1);
    VEC_PUSH(&socket->pipes, pipe);
    if (port) timeline_set(&pipe->redial, timeline_now());
    return pipe;
}

void pipe_close(pipe_t *pipe, micros_t linger) {
    timeline_set(&pipe->redial, NEVER);
    queue_clear(&pipe->inbox);
    if (!pipe->stream) return;
    if (linger && pipe->outbox.count) {
        timeline_set(&pipe->end_of_linger, timeline_now() + linger);
    } else {
        pipe_hang_up(pipe, linger != 0);
    }
}

bool pipe_is_orphaned(const pipe_t *pipe) {
    return pipe->socket->port && !pipe->stream;
}

static bool reaches(const queue_t *queue, int high_water_mark) {
    return high_water_mark && queue->count >= (size_t)high_water_mark;
}

bool pipe_is_full(const pipe_t *pipe) {
    return reaches(&pipe->outbox, pipe->socket->options.send_limit);
}

void pipe_flush(pipe_t *pipe) {
    stream_t *stream = pipe->stream;
    if (!stream || !stream->established) return;
    while (pipe->outbox.count && stream_has_room(stream))
        stream_send(stream, queue_pop(&pipe->outbox));
    if (pipe->socket->closed && !pipe->outbox.count) pipe_hang_up(pipe, true);
}

void pipe_send(pipe_t *pipe, packet_t *packet) {
    queue_push(&pipe->outbox, packet);
    pipe_flush(pipe);
}

void pipe_post(pipe_t *pipe, packet_t *packet) {
    queue_push(&pipe->inbox, packet);
    socket_on_input(pipe->socket);
}

packet_t *pipe_take(pipe_t *pipe) {
    if (pipe->stream && pipe->inbox.count) stream_resume(pipe->stream);
    return queue_pop(&pipe->inbox);
}

bool pipe_has_room_for(const pipe_t *pipe, const packet_t *packet) {
    return packet->kind != PACKET_MESSAGE ||
           !reaches(&pipe->inbox, pipe->socket->options.receive_limit);
}

void pipe_establish(pipe_t *pipe) {
    pipe->stream->established = true;
    socket_report(pipe->socket, ZMQ_EVENT_HANDSHAKE_SUCCEEDED);
    if (pipe->socket->type == ZMQ_SUB && !pipe->outbox.count) {
        pipe->owes_subscriptions = true;
        socket_signal(pipe->socket);
    }
    pipe_flush(pipe);
}

void pipe_hang_up(pipe_t *pipe, bool flushes) {
    stream_close(pipe->stream, flushes);
    pipe->stream = NULL;
    socket_report(pipe->socket, ZMQ_EVENT_DISCONNECTED);
    if (pipe->port && !pipe->socket->closed) dial_later(pipe);
}

static void on_hang_up(pipe_t *pipe) {
    const stream_t *stream = pipe->stream;
    FILE *line = trace_line();
    if (line)
        fprintf(line, "%s has lost %s on port %u\n", stream->owner->name, stream->peer->owner->name,
                stream->port);
    if (!stream->established) socket_report(pipe->socket, ZMQ_EVENT_HANDSHAKE_FAILED_NO_DETAIL);
    pipe_hang_up(pipe, true);
}

/* An XPUB shows the application each topic that is new. */
static void on_subscription(pipe_t *pipe, const packet_t *packet) {
    const frame_t *request = packet->frames;
    FOR_EACH (topic, &pipe->topics)
        if ((*topic)->size == request->size - 1 &&
            memcmp((*topic)->bytes, request->bytes + 1, (*topic)->size) == 0)
            return;
    VEC_PUSH(&pipe->topics, frame_new(request->bytes + 1, request->size - 1));
    if (pipe->socket->type == ZMQ_XPUB) pipe_post(pipe, packet_copy(packet));
}

void pipe_receive(pipe_t *pipe, packet_t *packet) {
    switch (packet->kind) {
    case PACKET_MESSAGE:
        if (!socket_wants(pipe->socket, packet)) break;
        pipe_post(pipe, packet);
        return;
    case PACKET_SUBSCRIPTION:
        on_subscription(pipe, packet);
        break;
    case PACKET_GREETING:
        handshake_answer(pipe);
        break;
    case PACKET_ACCEPTANCE:
        pipe_establish(pipe);
        break;
    case PACKET_DENIAL: /* A client that is refused never tries again. */
        socket_report(pipe->socket, ZMQ_EVENT_HANDSHAKE_FAILED_AUTH);
        pipe_hang_up(pipe, true);
        timeline_set(&pipe->redial, NEVER);
        break;
    case PACKET_HANG_UP:
        on_hang_up(pipe);
        break;
    }
    packet_destroy(packet);
}
