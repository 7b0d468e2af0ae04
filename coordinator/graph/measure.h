/* Figures of a graph that take a search. */
#ifndef COORDINATOR_GRAPH_MEASURE_H
#define COORDINATOR_GRAPH_MEASURE_H

#include "coordinator/graph/graph.h"

typedef struct {
    uint32_t count;
    uint32_t largest_size;
    node_t largest_member; /* of two largest components, the one with the lowest node */
} components_t;

components_t graph_components(const graph_t *graph);
uint32_t graph_component_count(const graph_t *graph);

/* Fills distance[] for every node, UINT32_MAX where there is no path. Returns the greatest of the
 * others. */
uint32_t graph_distances(const graph_t *graph, node_t from, uint32_t *distance);

/* The diameter of a connected graph. Where the exact figure would take long, it is an upper bound
 * within a factor of two and *exact is false; that never happens up to 1,500 nodes. */
uint32_t graph_diameter(const graph_t *graph, bool *exact);
/* However long it takes: at worst, a search from every node. */
uint32_t graph_exact_diameter(const graph_t *graph);

#endif
