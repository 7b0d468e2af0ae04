/* One step of one robot, as both cores see it: the coordinator's request and the robot's turn. */
#ifndef COMMON_STEP_H
#define COMMON_STEP_H

#include <disperse.h>

enum { MAX_MEMORY_WORDS = 1 << 20, MAX_BROADCASTS_PER_TURN = 1 << 16 };

/* What must be known of an algorithm to check and carry its robots' turns. */
typedef struct {
    bool global;
    uint32_t fields, port_fields, messages;
    uint32_t knows, survives;
    bool tosses_coins, ends_at_rest, has_sight;
} shape_t;

static inline size_t shape_words(const shape_t *shape, uint32_t port_rows) {
    return shape->fields + (size_t)shape->port_fields * port_rows;
}

/* Whether a memory can have this many words. */
static inline bool shape_fits(const shape_t *shape, size_t words) {
    if (words < shape->fields || words > MAX_MEMORY_WORDS) return false;
    uint32_t extra = (uint32_t)words - shape->fields;
    return !extra || (shape->port_fields && extra % shape->port_fields == 0);
}

/* Of a memory that fits. */
static inline uint32_t shape_rows(const shape_t *shape, size_t words) {
    uint32_t extra = (uint32_t)words - shape->fields;
    return extra ? extra / shape->port_fields : 0;
}

typedef struct {
    uint32_t wave; /* only wave 0 may speak */
    disperse_status status;
    bool hears_the_same; /* the broadcasts to everyone are those of the stepper's last request */
    uint64_t coins;      /* what this step's tosses are drawn from */
    disperse_view view;  /* without its `coins` and `findings`, which the stepper adds */
} request_t;

typedef struct {
    disperse_id robot;
    uint32_t wave;
    disperse_status status;
    disperse_port port;
    disperse_order order;
    disperse_range wake;
    bool unless_spared;
    disperse_word spares, heeds;
    uint32_t word_count, said_count;
    const disperse_word *memory; /* NULL: unchanged */
    const disperse_broadcast *said;
} turn_t;

#endif
