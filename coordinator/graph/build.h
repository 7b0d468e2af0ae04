/* The steps that make a graph. Each takes time linear in its size. */
#ifndef COORDINATOR_GRAPH_BUILD_H
#define COORDINATOR_GRAPH_BUILD_H

#include "common/vec.h"
#include "coordinator/graph/graph.h"

typedef struct {
    node_t from, to;
} edge_t;

typedef VEC(edge_t) edges_t;

/* With room in first_arc[] and neighbour[], for the caller to fill and then link. */
graph_t *graph_allocate(uint32_t node_count, size_t arc_count);
/* Fails on a loop, on two ports to one neighbour, and on a port with no way back. */
bool graph_check_simple(const graph_t *graph, err_t *err);
/* Works out the other fields from the arcs, which must be those of a simple undirected graph. */
void graph_link(graph_t *graph);

/* Drops loops, merges parallel edges and sorts ports by neighbour. Frees the edges. */
graph_t *graph_from_edges(uint32_t node_count, edges_t *edges);

void graph_sort_ports(graph_t *graph);
void graph_shuffle_ports(graph_t *graph, uint64_t seed);
bool graph_has_sorted_ports(const graph_t *graph);

/* The component of `member`. Its nodes keep their order, ports, names and positions. */
graph_t *graph_component(const graph_t *graph, node_t member);

#endif
