#include "tests/simulation/network/stream.h"

#include "tests/simulation/kernel/chance.h"
#include "tests/simulation/kernel/trace.h"
#include "tests/simulation/network/pipe.h"

enum {
    LONGEST_LAG = 400 * MILLISECOND,
    LONGEST_STAY_IN_PROCESS = 200,
    SOONEST_KEEP_ALIVE = 5 * SECOND,
    LATEST_KEEP_ALIVE = 11 * SECOND
};

network_conditions network = {.window = 1000};

static VEC(stream_t *) streams;

static micros_t cut_until(const machine_t *machine, unsigned port) {
    bool applies = port >= machine->first_cut_port && port <= machine->last_cut_port;
    return applies ? machine->cut_until : 0;
}

static micros_t path_opens_at(const machine_t *one, const machine_t *other, unsigned port) {
    return one == other ? 0 : MAX(cut_until(one, port), cut_until(other, port));
}

bool network_is_cut(const machine_t *one, const machine_t *other, unsigned port) {
    return path_opens_at(one, other, port) > timeline_now();
}

static micros_t draw_delay(const stream_t *stream) {
    if (stream->port == network.slow_port || chance_one_in(network.packets_per_lag))
        return chance_spread(MILLISECOND, LONGEST_LAG);
    unsigned most = stream->owner->machine->latency + stream->peer->owner->machine->latency + 1;
    return chance_between(most / 2, most);
}

/* A stopped process's threads are stopped too. A broken stream has only its hang-up to come. */
static void deliver(void *context) {
    stream_t *stream = context;
    micros_t open_at = stream->owner->stopped_until;
    if (!stream->broken)
        open_at = MAX(open_at, path_opens_at(stream->owner->machine, stream->peer->owner->machine,
                                             stream->port));
    if (open_at > timeline_now()) {
        timeline_set(&stream->arrival, open_at + draw_delay(stream));
        return;
    }
    while (stream->incoming.count && stream->incoming.first->due <= timeline_now()) {
        if (!pipe_has_room_for(stream->pipe, stream->incoming.first)) return;
        pipe_receive(stream->pipe, queue_pop(&stream->incoming));
        if (!stream->peer->closed) pipe_flush(stream->peer->pipe);
    }
    stream_resume(stream);
}

void stream_resume(stream_t *stream) {
    if (stream->incoming.count && !stream->arrival.place)
        timeline_set(&stream->arrival, stream->incoming.first->due);
}

static stream_t *stream_new(process_t *owner, unsigned port) {
    stream_t *stream = NEW(stream_t);
    *stream = (stream_t){.owner = owner, .port = port, .arrival = {deliver, stream}};
    VEC_PUSH(&streams, stream);
    return stream;
}

stream_t *stream_connect(process_t *caller, process_t *listener, unsigned port) {
    stream_t *stream = stream_new(caller, port);
    stream->peer = stream_new(listener, port);
    stream->peer->peer = stream;
    return stream;
}

bool stream_has_room(const stream_t *stream) {
    return stream->peer->incoming.count < network.window;
}

static void carry(stream_t *to, packet_t *packet, micros_t delay) {
    packet->sent_at = timeline_now();
    packet->due = timeline_now() + delay;
    packet->stream = to;
    queue_push(&to->incoming, packet);
    stream_resume(to);
}

void stream_send(stream_t *stream, packet_t *packet) {
    if (stream->broken || stream->peer->closed) {
        packet_destroy(packet);
    } else {
        carry(stream->peer, packet, draw_delay(stream));
    }
}

static void forget_since(queue_t *queue, micros_t time) {
    for (size_t left = queue->count; left; left--) {
        packet_t *packet = queue_pop(queue);
        if (packet->sent_at < time) {
            queue_push(queue, packet);
        } else {
            packet_destroy(packet);
        }
    }
}

void stream_close(stream_t *stream, bool flushes) {
    stream->closed = true;
    queue_clear(&stream->incoming);
    if (!flushes && !stream->broken)
        forget_since(&stream->peer->incoming,
                     timeline_now() + 1 - chance_between(0, LONGEST_STAY_IN_PROCESS));
    stream_send(stream, packet_new(PACKET_HANG_UP));
}

static void break_end(stream_t *stream, micros_t unnoticed) {
    stream->broken = true;
    queue_clear(&stream->incoming);
    timeline_set(&stream->arrival, NEVER);
    if (!stream->closed) carry(stream, packet_new(PACKET_HANG_UP), unnoticed);
}

/* This end knows at once. The other finds out from a reset, or from its own keep-alive. */
static void break_connection(void *context) {
    stream_t *stream = context;
    if (stream->broken || stream->closed) return;
    trace_note("the connection of %s with %s on port %u breaks", stream->owner->name,
               stream->peer->owner->name, stream->port);
    break_end(stream, 0);
    break_end(stream->peer, chance_spread(100, SOONEST_KEEP_ALIVE));
}

void network_cut(machine_t *machine, unsigned first_port, unsigned last_port, micros_t duration) {
    trace_note("cuts %s off, on ports %u to %u, for %.3f s", machine->name, first_port, last_port,
               (double)duration / SECOND);
    machine->cut_until = MAX(machine->cut_until, timeline_now() + duration);
    machine->first_cut_port = first_port;
    machine->last_cut_port = last_port;
    FOR_EACH (each, &streams) {
        stream_t *stream = *each;
        if (stream->closed) continue;
        micros_t patience = chance_between(SOONEST_KEEP_ALIVE, LATEST_KEEP_ALIVE);
        if (timeline_now() + patience <
            path_opens_at(stream->owner->machine, stream->peer->owner->machine, stream->port))
            timeline_after(patience, break_connection, stream);
    }
}

bool network_reset_one(void) {
    stream_t *chosen = NULL;
    unsigned seen = 0;
    FOR_EACH (stream, &streams)
        if (!(*stream)->closed && !(*stream)->broken && chance_one_in(++seen)) chosen = *stream;
    if (chosen) break_connection(chosen);
    return chosen != NULL;
}
