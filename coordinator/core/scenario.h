/* All that defines a run before its first round. It owns none of what it points to. */
#ifndef COORDINATOR_CORE_SCENARIO_H
#define COORDINATOR_CORE_SCENARIO_H

#include "coordinator/core/barrier.h"
#include "coordinator/graph/placement.h"
#include "proto/wire.pb-c.h"

typedef struct {
    const Wire__Algorithm *algorithm;
    const graph_t *graph;
    placement_t placement;
    const char *algorithm_source, *graph_source, *placement_source; /* as the user gave them */
    uint64_t seed;
    bool wake_all, in_process;
    uint64_t round_bound, memory_bound; /* 0 where the algorithm states none */
    uint32_t diameter;
    bool diameter_exact;
    bool open; /* robots may be injected */
    adversary_spec adversary;
    uint32_t most_lost;         /* how many losses the bounds allow for */
    char *const *interventions; /* as --intervene gave them */
    size_t intervention_count;
} scenario_t;

/* How a run ended. */
typedef struct {
    bool dispersed;
    err_t reason; /* why not */
    uint32_t robot_count;
    totals_t totals;
    double run_seconds;
    bool open; /* the swarm takes more robots, so this may not be its last result */
    uint64_t fixed_memory_bits; /* see extent_bits */
    uint32_t lost;
    uint64_t epochs; /* the rounds, unless there is a scheduler */
    calls_t calls;
} result_t;

/* Fills in all that the world has counted. */
void result_count(result_t *result, const world_t *world);
/* "9 robots in 12 rounds", and then how many more were lost, if any. */
err_t result_phrase(const result_t *result);

/* Fails if the algorithm is not meant for this graph or placement, or the adversary is malformed.
 * Fills in `most_lost`. */
bool scenario_check(scenario_t *scenario, err_t *err);

/* The adversaries of the run that its algorithm does not declare that it survives. */
uint32_t scenario_hazards(const scenario_t *scenario);

disperse_size scenario_size(const scenario_t *scenario);
world_t *scenario_world(const scenario_t *scenario);
/* A barrier for that world, which faces the scenario's adversary. Fails as scenario_check does. */
barrier_t *scenario_barrier(const scenario_t *scenario, world_t *world, bool wake_all, err_t *err);

/* Whether the bounds were stated for a run like this one: with these robots, adversaries that the
 * algorithm survives, and no more losses than were planned. */
bool scenario_bounds_apply(const scenario_t *scenario, const result_t *result);

/* More rounds, or under a scheduler epochs, than any sound run of this many robots takes. */
uint64_t scenario_round_limit(const scenario_t *scenario, uint32_t robot_count);

/* Fails unless the robots dispersed, within the bounds on time and memory where they apply. */
bool scenario_judge(const scenario_t *scenario, const result_t *result, err_t *err);

/* 0 where there is no bound. */
static inline double ratio_to_bound(uint64_t value, uint64_t bound) {
    return bound ? (double)value / (double)bound : 0;
}

#endif
