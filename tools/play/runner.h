/* One run that a page has started: `disperse run` as a child, with the options that the page shows
 * and those that let it be watched, steered and recorded. Its files are in a folder of its own. */
#ifndef TOOLS_PLAY_RUNNER_H
#define TOOLS_PLAY_RUNNER_H

#include "tools/play/setup.h"

typedef struct runner runner_t;

runner_t *runner_start(const setup_t *setup, const entrant_t *entrant, err_t *err);
/* Returns once its processes and files are gone. */
void runner_destroy(runner_t **handle);

lane_t *runner_lane(runner_t *runner);
/* Takes in what has happened, and stops a run that passes a limit. True if more is waiting. */
bool runner_tend(runner_t *runner);
/* Adds to its lane's state. */
void runner_describe(const runner_t *runner, json_t *state);

#endif
