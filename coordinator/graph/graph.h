/* A simple, undirected, port-labelled graph. Nodes are numbered from 0 and ports from 1. */
#ifndef COORDINATOR_GRAPH_GRAPH_H
#define COORDINATOR_GRAPH_GRAPH_H

#include "common/error.h"

#include <stddef.h>
#include <stdint.h>

typedef uint32_t node_t;

enum { GRAPH_MAX_NODES = 50000000, GRAPH_MAX_EDGES = 250000000 };

typedef struct {
    double x, y; /* y grows downwards; both are NaN for a node that has no position */
} point_t;

/* Port p of node v is the arc first_arc[v] + p - 1. */
typedef struct {
    uint32_t node_count;
    uint32_t edge_count;
    uint32_t max_degree;
    uint32_t *first_arc;     /* node_count + 1 of them */
    node_t *neighbour;       /* by arc */
    uint32_t *entry_port;    /* by arc: the port by which a robot enters that neighbour */
    struct names *names;     /* NULL where each node's name is its number */
    point_t *positions;      /* by node; NULL where the source gives no drawing */
    struct aliases *aliases; /* other names that the file has for its nodes; may be NULL */
} graph_t;

/* `neighbours` has 2m entries: those of node 0 in port order, then those of node 1, and so on.
 * Fails unless they add up to a simple undirected graph, so the input need not be trusted. */
graph_t *graph_from_ports(size_t node_count, const uint32_t *degrees, size_t arc_count,
                          const node_t *neighbours, err_t *err);
void graph_destroy(graph_t **graph);

/* Fails, stating the limit, if a graph of this size is too large. */
bool graph_check_size(uint64_t node_count, uint64_t edge_count, err_t *err);
/* Sets those limits for this process, up to GRAPH_MAX_NODES and GRAPH_MAX_EDGES. */
void graph_limit_size(uint32_t nodes, uint32_t edges);

static inline uint32_t graph_degree(const graph_t *graph, node_t node) {
    return graph->first_arc[node + 1] - graph->first_arc[node];
}

static inline node_t graph_neighbour(const graph_t *graph, node_t node, uint32_t port) {
    return graph->neighbour[graph->first_arc[node] + port - 1];
}

static inline uint32_t graph_entry_port(const graph_t *graph, node_t node, uint32_t port) {
    return graph->entry_port[graph->first_arc[node] + port - 1];
}

/* Copies a name for each node. Fails if two are equal or one is not UTF-8. */
bool graph_set_names(graph_t *graph, char *const *names, err_t *err);

typedef struct {
    char digits[12];
} name_buffer_t;

/* The node's name in the user's file, in UTF-8. It may point into `buffer`. */
const char *graph_node_name(const graph_t *graph, node_t node, name_buffer_t *buffer);
bool graph_has_node(const graph_t *graph, const char *name, node_t *node);
/* The same, with an error that suggests a name. */
bool graph_find_node(const graph_t *graph, const char *name, node_t *node, err_t *err);

#endif
