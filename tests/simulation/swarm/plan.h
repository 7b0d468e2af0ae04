/* What a seed asks the swarm to do. */
#ifndef TESTS_SIMULATION_SWARM_PLAN_H
#define TESTS_SIMULATION_SWARM_PLAN_H

#include "common/algorithm.h"
#include "tests/simulation/swarm/command.h"

typedef struct {
    const algorithm_t *algorithm;
    unsigned nodes, robots;
    words_t scenario; /* the other options that a run in process shares */
    words_t interventions;
    unsigned planned_injections;
    bool joined; /* the robots are as many as come */

    words_t service; /* the coordinator's other options */
    bool keys;
    bool series; /* it has --records, and not --record or --resume */
    bool lose_gone;
    bool paused;  /* at its first start */
    bool open;    /* it takes injections */
    bool lingers; /* and then ends by itself */

    unsigned spares, observers;
    bool stay; /* hosts stay for a second run */
} plan_t;

plan_t plan_draw(void);

static inline bool plan_survives(const plan_t *plan, unsigned adversary) {
    return plan->algorithm->traits.survives & adversary;
}

#endif
