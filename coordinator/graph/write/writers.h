/* The file formats that graphs are written in. */
#ifndef COORDINATOR_GRAPH_WRITE_WRITERS_H
#define COORDINATOR_GRAPH_WRITE_WRITERS_H

#include "coordinator/graph/graph.h"

#include <stdio.h>

typedef struct {
    FILE *out;
    const graph_t *graph;
    bool with_ports;   /* sorting would not give them back */
    bool with_comment; /* an edge list needs a header to be read rightly, though igraph refuses one
                        */
} writer_t;

typedef void graph_writer(const writer_t *writer);
graph_writer write_edge_list, write_csv, write_ports, write_dimacs, write_matrix_market,
    write_pajek, write_metis, write_graph6, write_graphml, write_gml, write_dot, write_node_link;

/* Start from {0}. Each edge comes once, in the order of its higher end, so that nodes first
 * appear in their own order as far as they can. */
typedef struct {
    node_t from, to; /* from < to */
    uint32_t from_port, to_port;
} edge_walk;

static inline bool next_edge(const graph_t *graph, edge_walk *walk) {
    for (; walk->to < graph->node_count; walk->to++, walk->to_port = 0) {
        while (walk->to_port < graph_degree(graph, walk->to)) {
            walk->from = graph_neighbour(graph, walk->to, ++walk->to_port);
            walk->from_port = graph_entry_port(graph, walk->to, walk->to_port);
            if (walk->from < walk->to) return true;
        }
    }
    return false;
}

/* A stream that compresses into `out`, where any error shows. Closing it leaves `out` open. */
FILE *gzip_stream(FILE *out);

#endif
