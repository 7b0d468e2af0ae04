/* Where the robots start: --place and --robots. */
#ifndef COORDINATOR_GRAPH_PLACEMENT_H
#define COORDINATOR_GRAPH_PLACEMENT_H

#include "coordinator/graph/graph.h"

typedef struct {
    uint32_t robot_count;
    node_t *start; /* start[i - 1] is robot i's first node */
} placement_t;

/* `robots` is a count, or 0 where the user gave none: then there is one a node, or as many as a
 * list or file names. Fails if there are more robots than nodes. */
bool placement_make(placement_t *placement, const graph_t *graph, const char *place,
                    uint32_t robots, uint64_t seed, err_t *err);
void placement_clear(placement_t *placement);

#endif
