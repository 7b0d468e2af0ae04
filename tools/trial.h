/* One bare run on the in-process engine: no record, no observers. For sweeps, checks and tests. */
#ifndef TOOLS_TRIAL_H
#define TOOLS_TRIAL_H

#include "tools/engine/program.h"

typedef struct {
    scenario_t scenario; /* set its graph, placement and wake_all */
    uint64_t max_rounds; /* 0 for the default */
    world_t *world;      /* as the run left it */
    result_t result;
} trial_t;

/* Fails only as program_prepare does; how the run went is in `result`. */
bool trial_run(trial_t *trial, program_t *program, err_t *err);
void trial_clear(trial_t *trial);

/* Fails unless the robots dispersed within the algorithm's bounds on rounds and memory. */
bool trial_judge(const trial_t *trial, err_t *err);

/* 0 where there is no bound. */
static inline double ratio_to_bound(uint64_t value, uint64_t bound) {
    return bound ? (double)value / (double)bound : 0;
}

#endif
