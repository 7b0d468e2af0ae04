/* Seeded random numbers (SplitMix64). Digests depend on them, so they must never change. */
#ifndef COMMON_RANDOM_H
#define COMMON_RANDOM_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint64_t state;
} random_t;

/* One seed gives each use its own numbers, so that a change of placement keeps the graph. */
typedef enum {
    RANDOM_GRAPH = 1,
    RANDOM_PORTS,
    RANDOM_PLACEMENT,
    RANDOM_CASES,
    RANDOM_LOSSES,
    RANDOM_SCHEDULER,
    RANDOM_CHANGES
} random_stream;

/* Scrambles the bits of a word, one to one. */
static inline uint64_t random_mix(uint64_t word) {
    word = (word ^ (word >> 30)) * 0xbf58476d1ce4e5b9;
    word = (word ^ (word >> 27)) * 0x94d049bb133111eb;
    return word ^ (word >> 31);
}

static inline random_t random_seeded(uint64_t seed, random_stream stream) {
    return (random_t){random_mix(random_mix(seed) + stream)};
}

static inline uint64_t random_next(random_t *random) {
    return random_mix(random->state += 0x9e3779b97f4a7c15);
}

/* Uniform in 0..bound-1. The bound must not be 0. */
static inline uint64_t random_below(random_t *random, uint64_t bound) {
    uint64_t biased = -bound % bound, draw = random_next(random);
    while (draw < biased) draw = random_next(random);
    return draw % bound;
}

/* SipHash-2-4 of two words, under the seed. Unlike random_mix it cannot be undone, so one value
 * tells nothing of the seed or of the values for other words. */
uint64_t random_one_way(uint64_t seed, uint64_t first, uint64_t second);

static inline void random_shuffle(random_t *random, uint32_t *items, size_t count) {
    for (; count > 1; count--) {
        size_t chosen = (size_t)random_below(random, count);
        uint32_t last = items[count - 1];
        items[count - 1] = items[chosen];
        items[chosen] = last;
    }
}

#endif
