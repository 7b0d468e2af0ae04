/* Who may connect: CURVE without its cryptography, and the ZAP request (RFC 27). */
#include "tests/simulation/kernel/chance.h"
#include "tests/simulation/network/socket.h"

enum { VERSION, REQUEST_ID, STATUS, STATUS_TEXT, USER };

static void derive_public_key(uint8_t *public_key, const uint8_t *secret_key) {
    for (size_t i = 0; i < CURVE_KEY_BYTES; i++) public_key[i] = (uint8_t)~secret_key[i];
}

int zmq_curve_public(char *z85_public_key, const char *z85_secret_key) {
    uint8_t key[CURVE_KEY_BYTES];
    if (!zmq_z85_decode(key, z85_secret_key)) return -1;
    derive_public_key(key, key);
    zmq_z85_encode(z85_public_key, key, sizeof key);
    return 0;
}

int zmq_curve_keypair(char *z85_public_key, char *z85_secret_key) {
    uint8_t key[CURVE_KEY_BYTES];
    chance_fill(key, sizeof key);
    return zmq_curve_public(z85_public_key, zmq_z85_encode(z85_secret_key, key, sizeof key));
}

static bool is_pair(const uint8_t *public_key, const uint8_t *secret_key) {
    uint8_t derived[CURVE_KEY_BYTES];
    derive_public_key(derived, secret_key);
    return memcmp(derived, public_key, sizeof derived) == 0;
}

static bool understand_each_other(const socket_options *server, const socket_options *client) {
    return server->curve == client->curve &&
           (!server->curve || (is_pair(client->server_key, server->secret_key) &&
                               is_pair(client->public_key, client->secret_key)));
}

static void accept_peer(pipe_t *pipe) {
    stream_send(pipe->stream, packet_new(PACKET_ACCEPTANCE));
    pipe_establish(pipe);
}

static packet_t *zap_request(const pipe_t *pipe, const socket_t *client) {
    const char *texts[] = {
        "1.0", "1", pipe->socket->options.zap_domain, client->owner->machine->name, "", "CURVE"};
    packet_t *request = packet_new(PACKET_MESSAGE);
    for (size_t i = 0; i < COUNT_OF(texts); i++) packet_add(request, texts[i], strlen(texts[i]));
    packet_add(request, client->options.public_key, CURVE_KEY_BYTES);
    request->stream = pipe->stream;
    return request;
}

void handshake_answer(pipe_t *pipe) {
    socket_t *server = pipe->socket, *client = pipe->stream->peer->pipe->socket;
    socket_t *handler = socket_named(server->owner, "inproc://zeromq.zap.01");
    if (!understand_each_other(&server->options, &client->options)) {
        socket_report(server, ZMQ_EVENT_HANDSHAKE_FAILED_PROTOCOL);
        pipe_hang_up(pipe, true);
    } else if (server->options.curve && handler) {
        pipe_post(handler->pipes.items[0], zap_request(pipe, client));
    } else {
        accept_peer(pipe);
    }
}

static char *reply_text(const packet_t *reply, size_t index) {
    const frame_t *frame = reply->frames;
    while (frame && index--) frame = frame->next;
    return frame ? alloc_printf("%.*s", (int)frame->size, frame->bytes) : alloc_string("");
}

void handshake_conclude(stream_t *stream, packet_t *reply) {
    char *status = reply_text(reply, STATUS);
    stream->user = reply_text(reply, USER);
    if (!stream->closed && strcmp(status, "200") == 0) {
        accept_peer(stream->pipe);
    } else if (!stream->closed) {
        stream_send(stream, packet_new(PACKET_DENIAL));
        socket_report(stream->pipe->socket, ZMQ_EVENT_HANDSHAKE_FAILED_AUTH);
        pipe_hang_up(stream->pipe, true);
    }
    free(status);
    packet_destroy(reply);
}
