/* Situations in which the product once failed. A seed plays another run whenever the code changes,
 * so each is kept as the plan and the kinds of fault that it takes; seeds then vary the timing. */
#ifndef TESTS_SIMULATION_SWARM_SITUATIONS_H
#define TESTS_SIMULATION_SWARM_SITUATIONS_H

#include "tests/simulation/swarm/plan.h"

typedef struct {
    const char *name;
    const char *faults; /* their names, with spaces between */
    plan_t plan;
} situation_t;

/* NULL past the last. */
const situation_t *situation_at(size_t index);

#endif
