/* One seed, from its first process to its last check. */
#ifndef TESTS_SIMULATION_SWARM_STORY_H
#define TESTS_SIMULATION_SWARM_STORY_H

#include "tests/simulation/swarm/faults.h"
#include "tests/simulation/swarm/situations.h"

typedef struct {
    uint64_t seed;
    const situation_t *situation; /* NULL: the seed draws one */
    uint64_t faults[FAULT_KINDS]; /* how often each kind has struck */
} story_t;

/* Call it once in a real process, in an empty working directory. It returns if all is well. */
void story_play(story_t *story);

#endif
