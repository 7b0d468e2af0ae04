/* What travels on a connection: a ZeroMQ message of some frames, or a word of its protocol. */
#ifndef TESTS_SIMULATION_NETWORK_PACKET_H
#define TESTS_SIMULATION_NETWORK_PACKET_H

#include "tests/simulation/kernel/process.h"

typedef enum {
    PACKET_MESSAGE,
    PACKET_SUBSCRIPTION, /* one frame: a 1, and then the topic */
    PACKET_GREETING,
    PACKET_ACCEPTANCE,
    PACKET_DENIAL,
    PACKET_HANG_UP
} packet_kind;

typedef struct frame {
    struct frame *next;
    size_t size;
    uint8_t bytes[];
} frame_t;

typedef struct packet {
    struct packet *next;
    packet_kind kind;
    frame_t *frames;
    micros_t sent_at, due;
    struct stream *stream; /* the end at which it arrived; of a ZAP request, the one in question */
} packet_t;

/* Zeroed, it is empty. */
typedef struct {
    packet_t *first, *last;
    size_t count;
} queue_t;

frame_t *frame_new(const void *bytes, size_t size);

packet_t *packet_new(packet_kind kind);
packet_t *packet_copy(const packet_t *packet);
void packet_destroy(packet_t *packet);
void packet_add(packet_t *packet, const void *bytes, size_t size);
/* Takes the first frame off. Free it with free(). */
frame_t *packet_take(packet_t *packet);

void queue_push(queue_t *queue, packet_t *packet);
/* NULL if it is empty. */
packet_t *queue_pop(queue_t *queue);
void queue_clear(queue_t *queue);

#endif
