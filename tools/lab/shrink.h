/* Makes a failing case smaller. */
#ifndef TOOLS_LAB_SHRINK_H
#define TOOLS_LAB_SHRINK_H

#include "coordinator/graph/placement.h"

/* It owns both. */
typedef struct {
    graph_t *graph;
    placement_t placement;
} specimen_t;

specimen_t specimen_copy(const graph_t *graph, const placement_t *placement);
void specimen_clear(specimen_t *specimen);

/* Contracts and deletes edges, drops and gathers robots, and sorts ports, for as long as the result
 * still `fails`. The graph stays connected, a tree stays a tree, and a rooted start stays rooted.
 */
void shrink(specimen_t *specimen, bool (*fails)(void *context, const specimen_t *candidate),
            void *context);

#endif
