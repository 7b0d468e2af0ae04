/* Plays each seed in a real process and a scratch folder of its own. So no seed leaves anything to
 * the next, and a crash or an endless loop fails only that seed. */
#ifndef TESTS_SIMULATION_SANDBOX_H
#define TESTS_SIMULATION_SANDBOX_H

#include "tests/simulation/kernel/trace.h"
#include "tests/simulation/swarm/story.h"

typedef struct {
    story_t story;
    trace_t trace;
} seed_outcome;

/* Give it the story's seed and situation, with the rest zeroed. With `shows_trace`, it writes the
 * trace to standard output. Fails only if it cannot play. */
bool sandbox_play(seed_outcome *outcome, bool shows_trace, err_t *err);

#endif
