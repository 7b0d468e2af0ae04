/* Placements that name each robot's node: list:A,B,... and file:PATH. */
#ifndef COORDINATOR_GRAPH_PLACEMENT_FILE_H
#define COORDINATOR_GRAPH_PLACEMENT_FILE_H

#include "coordinator/graph/graph.h"
#include "coordinator/graph/text/input.h"

typedef VEC(node_t) starts_t;

/* Fails if that many robots cannot disperse on the graph. */
bool starts_check_fit(const graph_t *graph, uint64_t robots, err_t *err);

/* These append to `starts`, which the caller frees even on failure. */
bool starts_from_list(starts_t *starts, const graph_t *graph, const char *list, err_t *err);
/* Frees the bytes. */
bool starts_from_file(starts_t *starts, const graph_t *graph, const input_t *input, bytes_t *bytes,
                      err_t *err);

#endif
