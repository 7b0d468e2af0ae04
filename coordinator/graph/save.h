/* From a graph to a file. */
#ifndef COORDINATOR_GRAPH_SAVE_H
#define COORDINATOR_GRAPH_SAVE_H

#include "coordinator/graph/graph.h"

#define GRAPH_SAVE_FORMATS "edgelist csv ports graphml gml dot json dimacs mtx pajek metis graph6"

typedef struct {
    const char *path;   /* "-" for standard output; gzipped if it ends in .gz */
    const char *format; /* NULL to tell it from the path */
    bool overwrite;
} save_request;

/* Fails if the format cannot hold the graph's nodes or ports. The file appears whole or not at
 * all. */
bool graph_save(const graph_t *graph, const save_request *request, err_t *err);

#endif
