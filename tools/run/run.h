/* A run, from its options to its result. Every front end goes through run_play. */
#ifndef TOOLS_RUN_RUN_H
#define TOOLS_RUN_RUN_H

#include "coordinator/core/scenario.h"
#include "tools/run/options.h"

/* It holds only while it is being reported. */
typedef struct {
    const scenario_t *scenario;
    result_t result;
    uint64_t bus_replays;
    const char *record; /* NULL if there is none to resume */
} outcome_t;

typedef void run_reporter(const void *context, const outcome_t *outcome);

/* Plays the run, and calls `report` as soon as it has ended, before robots and observers are seen
 * off. A run that cannot start is not reported, and the cause is logged. Returns the exit status.
 */
int run_play(const run_options *options, run_reporter *report, const void *context);

#endif
