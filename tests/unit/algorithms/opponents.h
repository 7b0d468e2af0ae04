/* Seeded adversaries to try an algorithm against. */
#ifndef TESTS_UNIT_ALGORITHMS_OPPONENTS_H
#define TESTS_UNIT_ALGORITHMS_OPPONENTS_H

#include "coordinator/core/scenario.h"

enum { ALL_ADVERSARIES = DISPERSE_LOSSES | DISPERSE_SCHEDULER | DISPERSE_CHANGES };

/* Sets the scenario's seed, and gives it one or more of the `kinds` of adversary, each in any of
 * its forms. The texts are the caller's, for opponent_clear. */
void opponent_draw(scenario_t *scenario, uint32_t kinds, uint64_t seed);
void opponent_clear(scenario_t *scenario);

/* " --lose ... --seed ...", to free. */
char *opponent_options(const scenario_t *scenario);

/* Whether the graph stays connected without the edge that `cut` names, as in "cut:0-1@1". */
bool opponent_may_cut(const graph_t *graph, const char *cut);

#endif
