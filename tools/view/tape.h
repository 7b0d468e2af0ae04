/* A run as the page reads it (page/run.js): bytes that only grow, so a live page asks for the rest.
 * The page and the tape always come from one program, so this format is free to change.
 *
 * Every number is a varint. [x] is a count and then that many x; <x> is x's size and then x.
 *
 *   tape    = *(CHUNK_HEADER <JSON> / CHUNK_FRAME <frame> / CHUNK_BULLETIN <JSON> /
 *               CHUNK_GRAPH <graph> / CHUNK_HOSTS <hosts>)
 *   hosts   = *(robot host)                                they hold from the latest frame on
 *   graph   = *[neighbour]                                 by node; it holds from the next frame on
 *   frame   = round epochs robots placed settled steps broadcasts [collision's node] [loss]
 *             <*<event>> [move] [standing]                 epochs is 0 without a scheduler
 *   loss    = robot node+1                                 node+1 is 0 if the loss was not seen
 *   move    = from+1 to [first-robot further-robots]       from+1 is 0 if they did not walk there
 *   standing= robot status group home+1 parent-port        status may be STATUS_LOST
 *   event   = kind+1 from to stamp node bytes detail       kind+1 is 0 for a snapshot's memory
 *   stamp   = 0 / host microseconds                        bulletins name the hosts, from 1 up
 *
 * See tape_event.c for each kind's detail. The first frame is the start, as round 0. A round's
 * frame includes what the adversary did just before it. */
#ifndef TOOLS_VIEW_TAPE_H
#define TOOLS_VIEW_TAPE_H

#include "tools/watch/event.h"

#include <jansson.h>
#include <pthread.h>

typedef enum { CHUNK_HEADER, CHUNK_FRAME, CHUNK_BULLETIN, CHUNK_GRAPH, CHUNK_HOSTS } chunk_type;

enum { STATUS_LOST = DISPERSE_SETTLED + 1 };

typedef VEC(uint8_t) buffer_t;

/* One thread writes and another serves. */
typedef struct {
    pthread_mutex_t lock;
    buffer_t bytes;
    uint64_t edition; /* differs for each header */
} tape_t;

void tape_init(tape_t *tape);
void tape_clear(tape_t *tape);

/* A header starts the tape afresh. */
void tape_append(tape_t *tape, chunk_type type, const void *body, size_t size);
/* Releases the value. */
void tape_append_json(tape_t *tape, chunk_type type, json_t *value);

/* A copy of up to `most` bytes from `offset` on, or from the start if *edition is not the tape's.
 * Updates *edition. */
buffer_t tape_copy(tape_t *tape, uint64_t *edition, uint64_t offset, size_t most, bool *has_more);

static inline void put(buffer_t *buffer, uint64_t number) {
    VEC_RESERVE(buffer, buffer->count + 10);
    for (; number >= 0x80; number >>= 7) buffer->items[buffer->count++] = (uint8_t)(number | 0x80);
    buffer->items[buffer->count++] = (uint8_t)number;
}

static inline void put_sized(buffer_t *buffer, const void *bytes, size_t size) {
    put(buffer, size);
    VEC_APPEND(buffer, bytes, size);
}

void put_ranges(buffer_t *buffer, const disperse_range *ranges, size_t count);
void put_graph(buffer_t *buffer, const graph_t *graph);
void put_event(buffer_t *buffer, const Wire__Algorithm *algorithm, const event_t *event,
               uint32_t host);
void put_memory(buffer_t *buffer, disperse_id robot, const likeness_t *likeness);

#endif
