/* Makes a failing case smaller. */
#ifndef TOOLS_LAB_SHRINK_H
#define TOOLS_LAB_SHRINK_H

#include "coordinator/graph/placement.h"
#include "tools/lab/script.h"

/* It owns all three. */
typedef struct {
    graph_t *graph;
    placement_t placement;
    script_t script;
} specimen_t;

/* Its script is calm. */
specimen_t specimen_copy(const graph_t *graph, const placement_t *placement);
void specimen_clear(specimen_t *specimen);

typedef bool shrink_test(void *context, const specimen_t *candidate);

/* Contracts and deletes edges, drops and gathers robots, sorts ports, and drops and hastens what
 * the adversary does, for as long as the result still `fails`. The graph stays connected, a tree
 * stays a tree, and a rooted start stays rooted. A candidate's adversary may not fit it. */
void shrink(specimen_t *specimen, shrink_test *fails, void *context);

#endif
