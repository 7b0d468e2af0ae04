#include "tests/simulation/swarm/wiretap.h"

#include "common/codec.h"
#include "common/endpoint.h"
#include "tests/simulation/kernel/trace.h"
#include "tests/simulation/network/socket.h"
#include "tests/simulation/swarm/describe.h"
#include "tests/simulation/swarm/hosts.h"
#include "tests/simulation/swarm/referee.h"

static lab_t *lab;
static arena_t arena;

static channel_t channel_of(const socket_t *socket) {
    return (socket->port ? socket->port : socket->pipes.items[0]->port) % CHANNELS;
}

static const ProtobufCMessageDescriptor *type_of(channel_t channel, bool to_coordinator) {
    if (channel == CHANNEL_OBSERVE)
        return to_coordinator ? &record__request__descriptor : &record__reply__descriptor;
    if (channel == CHANNEL_LISTEN) return &wire__bundle__descriptor;
    return to_coordinator ? &wire__from_robot__descriptor : &wire__to_robot__descriptor;
}

static frame_t **body_of(packet_t *packet) {
    return packet->frames->next ? &packet->frames->next : &packet->frames;
}

static void *unpack(packet_t *packet, const ProtobufCMessageDescriptor *type) {
    const frame_t *body = *body_of(packet);
    arena_reset(&arena);
    void *message = codec_unpack(&arena, type, (bytes_t){body->bytes, body->size});
    REQUIRE(message, "a message is no %s", type->name);
    return message;
}

static void repack(packet_t *packet, const ProtobufCMessage *message) {
    bytes_t bytes = codec_pack(&arena, message);
    frame_t **body = body_of(packet);
    free(*body);
    *body = frame_new(bytes.data, bytes.size);
}

static void show(const socket_t *socket, packet_t *packet, bool sent, const stream_t *stream) {
    static const char *const names[CHANNELS] = {"control", "publish", "listen", "observe"};
    FILE *line = trace_line();
    if (!line) return;
    channel_t channel = channel_of(socket);
    fprintf(line, "%s %s ", sent ? "->" : "<-",
            stream && socket->port ? stream->peer->owner->name : names[channel]);
    describe_message(line, unpack(packet, type_of(channel, sent == !socket->port)));
    fputc('\n', line);
}

/* False if its release would not have sent it. */
static bool robot_sends(packet_t *packet) {
    release_t release = hosts_find_robot(lab, running)->host->release;
    if (release == THIS_RELEASE) return true;
    Wire__FromRobot *message = unpack(packet, &wire__from_robot__descriptor);
    bool said = release_says(release, message);
    repack(packet, &message->base);
    return said;
}

static void robot_receives(packet_t *packet) {
    lab_robot *robot = hosts_find_robot(lab, running);
    Wire__ToRobot *message = unpack(packet, &wire__to_robot__descriptor);
    if (robot->host->release != THIS_RELEASE) {
        release_hears(robot->host->release, message);
        repack(packet, &message->base);
    }
    referee_robot_reads(robot, packet->stream, message);
}

static bool sends(const socket_t *socket, const pipe_t *addressee, packet_t *packet) {
    channel_t channel = channel_of(socket);
    if (channel == CHANNEL_CONTROL && !socket->port && !robot_sends(packet)) return false;
    show(socket, packet, true, addressee ? addressee->stream : NULL);
    if (addressee && running == lab->coordinator) {
        void *message = unpack(packet, type_of(channel, false));
        if (channel == CHANNEL_CONTROL) referee_coordinator_tells(addressee->stream, message);
        if (channel == CHANNEL_OBSERVE) referee_coordinator_replies(addressee->stream, message);
    }
    return true;
}

static void receives(const socket_t *socket, packet_t *packet) {
    if (packet->kind != PACKET_MESSAGE) return;
    show(socket, packet, false, packet->stream);
    channel_t channel = channel_of(socket);
    if (running != lab->coordinator) {
        if (channel == CHANNEL_CONTROL) robot_receives(packet);
        if (channel == CHANNEL_OBSERVE && !socket->port)
            referee_client_reads(packet->stream, unpack(packet, &record__reply__descriptor));
    } else if (channel == CHANNEL_OBSERVE) {
        referee_coordinator_is_asked(packet->stream, unpack(packet, &record__request__descriptor));
    } else {
        referee_coordinator_hears(packet->stream);
    }
}

void wiretap_install(lab_t *tapped) {
    lab = tapped;
    network_tap = (socket_tap){sends, receives};
}
