#include "common/clock.h"
#include "common/process.h"
#include "coordinator/server/swarm_private.h"

static void count_message(swarm_t *swarm, const member_t *member, size_t bytes) {
    if (member && bytes) host_count_message(&swarm->timing.hosts.items[member->host], bytes);
}

size_t swarm_tell_route(swarm_t *swarm, zframe_t *route, const Wire__ToRobot *message) {
    zsock_t *control = gate_socket(swarm->gate, CHANNEL_CONTROL);
    size_t bytes = link_send(control, frame_bytes(route), &message->base, &swarm->outgoing);
    int cause = errno;
    loop_stir(swarm->loop, control);
    arena_reset(&swarm->outgoing);
    errno = cause;
    return bytes;
}

/* An injected robot belongs to its injector's processes, and their supervisor starts another. */
static void drop_the_dead(swarm_t *swarm, member_t *member) {
    if (member->robot && member->ticket)
        roster_claim_seat(
            &swarm->roster, member->robot,
            (claim_t){member->ticket, .until = clock_seconds() + SECONDS_TO_RECONNECT});
    swarm_vacate(swarm, member, true);
    roster_drop(&swarm->roster, member);
}

bool swarm_tell(swarm_t *swarm, member_t *member, const Wire__ToRobot *message) {
    size_t bytes = swarm_tell_route(swarm, member->route, message);
    /* A full queue loses the message, and the retry makes up for it. */
    if (bytes || errno != EHOSTUNREACH) {
        count_message(swarm, member, bytes);
        return true;
    }
    if (member->ready && message->body_case != WIRE__TO_ROBOT__BODY_BYE)
        gate_complain(
            swarm->gate,
            "robot %u is gone (process %u on %s); the next process to join takes its place",
            member->robot, member->pid, member->host_name);
    drop_the_dead(swarm, member);
    return false;
}

/* Backwards, as a member that has gone is dropped on the way. */
void swarm_tell_everyone(swarm_t *swarm, const Wire__ToRobot *message) {
    const roster_t *roster = &swarm->roster;
    for (size_t i = roster->spares.count; i-- > 0;)
        swarm_tell(swarm, roster->spares.items[i], message);
    FOR_EACH (seat, &roster->seats)
        if (seat->member) swarm_tell(swarm, seat->member, message);
}

void swarm_publish(swarm_t *swarm, disperse_id robot, uint64_t round, broadcasts_t broadcasts) {
    Wire__Bundle bundle = WIRE__BUNDLE__INIT;
    bundle.round = round;
    bundle.n_broadcasts = broadcasts.count;
    bundle.broadcasts = encode_broadcasts(&swarm->outgoing, broadcasts.items, broadcasts.count);
    topic_t topic = link_topic(robot);
    size_t bytes =
        link_send(gate_socket(swarm->gate, CHANNEL_LISTEN),
                  (bytes_t){topic.bytes, sizeof topic.bytes}, &bundle.base, &swarm->outgoing);
    arena_reset(&swarm->outgoing);
    if (robot) {
        count_message(swarm, roster_member(&swarm->roster, robot), bytes);
    } else {
        FOR_EACH (seat, &swarm->roster.seats) count_message(swarm, seat->member, bytes);
    }
}

static const Wire__FromRobot *unpack(swarm_t *swarm, zframe_t *frame) {
    arena_reset(&swarm->incoming);
    const Wire__FromRobot *message =
        codec_unpack(&swarm->incoming, &wire__from_robot__descriptor, frame_bytes(frame));
    if (message && message->token.len == TOKEN_BYTES) return message;
    gate_complain(swarm->gate, "dropped a malformed message of %zu bytes", zframe_size(frame));
    return NULL;
}

static bool on_control_message(swarm_t *swarm, zframe_t *route, zframe_t *frame,
                               const Wire__FromRobot *message, err_t *err) {
    const uint8_t *token = message->token.data;
    if (message->body_case == WIRE__FROM_ROBOT__BODY_HELLO)
        swarm_on_hello(swarm, route, token, message->hello, gate_sender(swarm->gate, frame));
    member_t *member = roster_find(&swarm->roster, token);
    count_message(swarm, member, zframe_size(frame));
    if (message->body_case == WIRE__FROM_ROBOT__BODY_HELLO) return true;
    if (!member) {
        Wire__Rejoin rejoin = WIRE__REJOIN__INIT;
        swarm_tell_route(swarm, route, TO_ROBOT(REJOIN, rejoin, &rejoin));
    } else if (message->body_case == WIRE__FROM_ROBOT__BODY_LEAVE) {
        swarm_on_leave(swarm, member);
    } else if (member->robot && message->body_case == WIRE__FROM_ROBOT__BODY_READY) {
        swarm_on_ready(swarm, member);
    } else if (member->ready && message->body_case == WIRE__FROM_ROBOT__BODY_ACTION) {
        return swarm_on_action(swarm, member->robot, message->action, err);
    }
    return true;
}

static bool on_bus_message(swarm_t *swarm, zframe_t *frame, const Wire__FromRobot *message,
                           err_t *err) {
    const member_t *member = roster_find(&swarm->roster, message->token.data);
    count_message(swarm, member, zframe_size(frame));
    if (!member || !member->robot || message->body_case != WIRE__FROM_ROBOT__BODY_SPEECH)
        return true;
    if (message->speech->round)
        return !member->ready || swarm_on_speech(swarm, member->robot, message->speech, err);
    swarm_publish(swarm, member->robot, 0, (broadcasts_t){0}); /* The echo of a probe. */
    return true;
}

static bool read_channel(swarm_t *swarm, channel_t channel, err_t *err) {
    zsock_t *socket = gate_socket(swarm->gate, channel);
    bool sound = true;
    for (int i = 0; sound && i < LOOP_FAIR_SHARE; i++) {
        zframe_t *route = NULL;
        zframe_t *frame = link_receive(socket, channel == CHANNEL_CONTROL ? &route : NULL);
        if (!frame) break;
        const Wire__FromRobot *message = unpack(swarm, frame);
        if (message)
            sound = route ? on_control_message(swarm, route, frame, message, err)
                          : on_bus_message(swarm, frame, message, err);
        zframe_destroy(&route);
        zframe_destroy(&frame);
        if (swarm->barrier && !barrier_wave(swarm->barrier)->unanswered) break;
    }
    return sound;
}

static bool on_control(void *swarm, err_t *err) {
    return read_channel(swarm, CHANNEL_CONTROL, err);
}

static bool on_publish(void *swarm, err_t *err) {
    return read_channel(swarm, CHANNEL_PUBLISH, err);
}

swarm_t *swarm_new(loop_t *loop, gate_t *gate, const swarm_options *options) {
    swarm_t *swarm = NEW(swarm_t);
    *swarm = (swarm_t){{swarm_ask}, *options, decode_shape(options->algorithm), loop, gate};
    process_explain_file_aborts();
    roster_init(&swarm->roster);
    loop_watch_socket(loop, gate_socket(gate, CHANNEL_CONTROL), on_control, swarm);
    if (swarm->shape.global)
        loop_watch_socket(loop, gate_socket(gate, CHANNEL_PUBLISH), on_publish, swarm);
    loop_watch_time(loop, swarm_tend, swarm);
    return swarm;
}

void swarm_destroy(swarm_t **handle) {
    swarm_t *swarm = *handle;
    if (!swarm) return;
    roster_clear(&swarm->roster);
    timing_clear(&swarm->timing);
    arena_clear(&swarm->incoming);
    arena_clear(&swarm->outgoing);
    arena_clear(&swarm->halves);
    VEC_FREE(&swarm->answers);
    free(swarm);
    *handle = NULL;
}

engine_t *swarm_engine(swarm_t *swarm) {
    return &swarm->engine;
}

timing_t *swarm_timing(swarm_t *swarm) {
    return &swarm->timing;
}

uint64_t swarm_bus_replays(const swarm_t *swarm) {
    return swarm->bus_replays;
}
