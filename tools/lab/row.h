/* One run of a sweep, as a row: the result's keys, the ratios to the bounds, and how to rerun it.
 */
#ifndef TOOLS_LAB_ROW_H
#define TOOLS_LAB_ROW_H

#include "tools/lab/plan.h"

#include <jansson.h>

/* Plays the run; or, given a `failure`, makes the row of a run that was lost for that reason. NULL
 * if the algorithm does not allow the graph or placement that this run's seed draws. */
json_t *row_make(const plan_t *plan, uint64_t run, const err_t *failure, err_t *err);
/* The same at little cost: it has every column, but only what the options decide is filled in. */
json_t *row_outline(const plan_t *plan, uint64_t run, err_t *err);

/* Adds `round_ratio` and `memory_ratio` to a result's JSON. */
void row_add_ratios(json_t *row, const scenario_t *scenario, const result_t *result);

#endif
