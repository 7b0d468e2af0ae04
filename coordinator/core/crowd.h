/* The unit that the world is stored in: robots on one node that are alike in all but their IDs.
 * A crowd of a million followers has one memory, one order, and moves in one step. */
#ifndef COORDINATOR_CORE_CROWD_H
#define COORDINATOR_CORE_CROWD_H

#include "common/step.h"
#include "coordinator/graph/graph.h"

#include <string.h>
#include <sys/queue.h>

/* What the robots of a crowd have in common. */
typedef struct {
    node_t node;
    disperse_port entry_port; /* of the last move */
    disperse_status status : 8;
    bool unless_spared;
    uint32_t word_count;
    const disperse_word *memory;
    disperse_order order;
} likeness_t;

typedef LIST_HEAD(crowd_list, crowd) crowd_list_t;

/* In the end there is one for each robot, so its size is most of a large run's memory. */
typedef struct crowd {
    likeness_t likeness;
    uint64_t moved_in; /* the round of the last move */
    uint64_t weight;   /* the sum of its robots' weights in the digest */
    disperse_range *ranges;
    disperse_range only_range; /* most crowds need no more */
    uint32_t range_count, range_capacity;
    uint32_t count;

    /* The world's. */
    uint32_t memory_bits; /* 0 until it has been measured */
    LIST_ENTRY(crowd) on_node;
    uint64_t pass;             /* the latest that has dealt with its node */
    const struct scene *scene; /* what that node shows, if the pass made views */
    uint32_t stepping;         /* how many are leaving it, while a round is applied */

    /* The agenda's: its places there, each 0 for none. */
    uint32_t alarm, soon, topic_list;
    LIST_ENTRY(crowd) on_topic;

    disperse_word words[];
} crowd_t;

static inline bool orders_equal(const disperse_order *a, const disperse_order *b) {
    return a->sleep == b->sleep && a->on_arrival == b->on_arrival &&
           a->on_broadcast == b->on_broadcast && a->follow == b->follow && a->topic == b->topic &&
           a->by_port == b->by_port && a->until == b->until;
}

static inline bool likeness_equal(const likeness_t *a, const likeness_t *b) {
    return a->node == b->node && a->entry_port == b->entry_port && a->status == b->status &&
           a->word_count == b->word_count && orders_equal(&a->order, &b->order) &&
           a->unless_spared == b->unless_spared &&
           memcmp(a->memory, b->memory, a->word_count * sizeof *a->memory) == 0;
}

uint64_t likeness_hash(const likeness_t *likeness);

/* An empty crowd, with its own copy of the memory. */
crowd_t *crowd_new(const likeness_t *likeness);
void crowd_destroy(crowd_t **crowd);
/* Makes it as crowd_new would, but for its robots, links and `memory_bits`. The memory must be no
 * longer. */
void crowd_become(crowd_t *crowd, const likeness_t *likeness);

/* The robot's ID must be above all that are there. */
void crowd_append(crowd_t *crowd, disperse_id robot);
/* The robot must be there, and not alone. */
void crowd_remove(crowd_t *crowd, disperse_id robot);

/* Takes in the robots of another crowd, which is left as it is. */
void crowd_absorb(crowd_t *crowd, const crowd_t *other);
/* How many of its ranges end below this ID. */
uint32_t crowd_ranges_below(const crowd_t *crowd, disperse_id robot);

static inline disperse_id crowd_lowest(const crowd_t *crowd) {
    return crowd->ranges[0].first;
}

static inline disperse_id crowd_highest(const crowd_t *crowd) {
    return crowd->ranges[crowd->range_count - 1].last;
}

/* As robots see it in the round after `last_round`. */
static inline disperse_crowd crowd_show(const crowd_t *crowd, const shape_t *shape,
                                        uint64_t last_round) {
    return (disperse_crowd){
        .lowest = crowd_lowest(crowd),
        .highest = crowd_highest(crowd),
        .count = crowd->count,
        /* An older entry port would be memory that nobody pays for. */
        .entry_port = crowd->moved_in == last_round ? crowd->likeness.entry_port : 0,
        .memory = crowd->words,
        .port_rows = shape_rows(shape, crowd->likeness.word_count),
        .range_count = crowd->range_count,
        .ranges = crowd->ranges,
    };
}

#define FOR_EACH_ROBOT(robot, crowd)                                                               \
    for (const disperse_range *range_ = (crowd)->ranges;                                           \
         range_ != (crowd)->ranges + (crowd)->range_count; range_++)                               \
        for (disperse_id robot = range_->first; robot <= range_->last; robot++)

#endif
