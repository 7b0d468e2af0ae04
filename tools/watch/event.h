/* One thing that an observer sees: a message, news of the swarm that follows from messages, or a
 * deed of the adversary. */
#ifndef TOOLS_WATCH_EVENT_H
#define TOOLS_WATCH_EVENT_H

#include "coordinator/core/scenario.h"

/* An algorithm's message i has the kind KIND_BROADCAST + i. */
enum {
    KIND_VIEW,
    KIND_ACTION,
    KIND_PLACED,
    KIND_SETTLED,
    KIND_INJECTED,
    KIND_COLLISION,
    KIND_LOST,
    KIND_ACTIVE,
    KIND_INACTIVE,
    KIND_GRAPH,
    KIND_BROADCAST
};

/* How much of a list a line has room for. */
enum { RANGES_SHOWN = 6, EDGES_SHOWN = 4, PORTS_SHOWN = 8 };

typedef struct {
    node_t low, high;
} node_pair_t;

typedef VEC(node_pair_t) node_pairs_t;

typedef struct {
    uint32_t kind;
    uint64_t round;
    /* 0 is the coordinator, or for a broadcast everyone. News is from the robot that it is of. */
    disperse_id from, to;
    node_t node;  /* where the robot is */
    size_t bytes; /* 0 for news */
    union {
        const request_t *request;
        struct {
            const turn_t *turn;
            const likeness_t *before;
            bool superseded; /* the robot acted again in this round, having heard more */
        } action;
        const disperse_broadcast *broadcast;
        disperse_word groups[2];
        struct {
            const disperse_range *ranges;
            size_t range_count;
            uint32_t count;
            uint64_t epoch;
        } roll;
        struct {
            const graph_t *now;
            const node_pairs_t *removed, *added; /* since the round before */
        } graph;
    };
    const char *host; /* of the robot; NULL if the run does not tell */
    double time;      /* in seconds since the run began; negative likewise */
} event_t;

/* "view", "action", ..., "broadcast". */
extern const char *const event_types[KIND_BROADCAST + 1];

static inline const char *event_type(const event_t *event) {
    return event_types[MIN(event->kind, KIND_BROADCAST)];
}

static inline size_t kind_count(const Wire__Algorithm *algorithm) {
    return KIND_BROADCAST + algorithm->n_messages;
}

static inline bool kind_is_message(uint32_t kind) {
    return kind <= KIND_ACTION || kind >= KIND_BROADCAST;
}

static inline bool kind_is_roll(uint32_t kind) {
    return kind == KIND_ACTIVE || kind == KIND_INACTIVE;
}

/* A line names all of a few edges, and none of many. */
static inline size_t edges_shown(const node_pairs_t *edges) {
    return edges->count <= EDGES_SHOWN ? edges->count : 0;
}

/* The adversary that causes it, such as DISPERSE_LOSSES; or 0. */
uint32_t kind_adversary(uint32_t kind);

/* The type, or for a broadcast the algorithm's name for it. */
const char *kind_name(const Wire__Algorithm *algorithm, uint32_t kind);

/* Those that the algorithm names, and any further one that is not zero. */
size_t broadcast_argument_count(const Wire__Algorithm *algorithm,
                                const disperse_broadcast *broadcast);

/* Whether the action gives this word of memory a new value. A new port row starts as zeros. */
bool action_changes(const event_t *event, size_t word);

/* The field that a word of memory belongs to. *port is that of its row, or 0. */
const Wire__Field *field_of_word(const Wire__Algorithm *algorithm, size_t word, size_t *port);

#endif
