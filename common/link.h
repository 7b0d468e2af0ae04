/* ZeroMQ sockets as every part uses them: nothing blocks, and a frame is one protobuf message. */
#ifndef COMMON_LINK_H
#define COMMON_LINK_H

#include "common/codec.h"
#include "common/endpoint.h"
#include "common/keys.h"

#include <czmq.h>

enum { TOKEN_BYTES = 16 };

/* Keeps czmq off our signals and our standard output. The other functions call it. */
void link_init(void);

/* Before forking many robots. The first context of a process sets up libzmq's transports, which
 * reads a dozen system files; children inherit that from a context that stays open and unused. */
void link_prepare_for_forks(void);

zsock_t *link_socket(int type, const endpoint_t *endpoint, err_t *err);
/* As a client. It keeps trying until the coordinator is there. */
bool link_connect(zsock_t *socket, const endpoint_t *endpoint, channel_t channel,
                  const keys_t *keys, err_t *err);

/* Sends a message, after a route or topic frame if `prefix` has one. Returns the message's size,
 * or 0 on failure, when errno says why. */
size_t link_send(zsock_t *socket, bytes_t prefix, const ProtobufCMessage *message,
                 arena_t *scratch);
#define NO_PREFIX ((bytes_t){0})

/* The next message, and with `prefix` the frame before it; NULL if none waits. A message with the
 * wrong number of frames comes back empty. */
zframe_t *link_receive(zsock_t *socket, zframe_t **prefix);

static inline bytes_t frame_bytes(zframe_t *frame) {
    return (bytes_t){zframe_data(frame), zframe_size(frame)};
}

/* The bus's topic for one robot, or with 0 for everyone. */
typedef struct {
    uint8_t bytes[4];
} topic_t;

topic_t link_topic(disperse_id robot);

/* A socket on which `events` (ZMQ_EVENT_...) of another arrive. Drain it, or ZeroMQ blocks. */
zsock_t *link_monitor(zsock_t *socket, int events, err_t *err);
/* The next of them, or 0. */
int link_next_event(zsock_t *monitor);
void link_close(zsock_t **socket, zsock_t **monitor);

#endif
