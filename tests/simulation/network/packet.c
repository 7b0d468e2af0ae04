#include "tests/simulation/network/packet.h"

frame_t *frame_new(const void *bytes, size_t size) {
    frame_t *frame = alloc_resize(NULL, 1, sizeof *frame + size);
    *frame = (frame_t){.size = size};
    if (size) memcpy(frame->bytes, bytes, size);
    return frame;
}

packet_t *packet_new(packet_kind kind) {
    return alloc_copy(&(packet_t){.kind = kind}, 1, sizeof(packet_t));
}

packet_t *packet_copy(const packet_t *packet) {
    packet_t *copy = packet_new(packet->kind);
    for (const frame_t *frame = packet->frames; frame; frame = frame->next)
        packet_add(copy, frame->bytes, frame->size);
    return copy;
}

void packet_destroy(packet_t *packet) {
    while (packet->frames) free(packet_take(packet));
    free(packet);
}

void packet_add(packet_t *packet, const void *bytes, size_t size) {
    frame_t **end = &packet->frames;
    while (*end) end = &(*end)->next;
    *end = frame_new(bytes, size);
}

frame_t *packet_take(packet_t *packet) {
    frame_t *frame = packet->frames;
    packet->frames = frame->next;
    frame->next = NULL;
    return frame;
}

void queue_push(queue_t *queue, packet_t *packet) {
    packet->next = NULL;
    *(queue->count++ ? &queue->last->next : &queue->first) = packet;
    queue->last = packet;
}

packet_t *queue_pop(queue_t *queue) {
    if (!queue->count) return NULL;
    packet_t *packet = queue->first;
    queue->first = packet->next;
    queue->count--;
    return packet;
}

void queue_clear(queue_t *queue) {
    while (queue->count) packet_destroy(queue_pop(queue));
}
