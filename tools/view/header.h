/* What the page knows before the first round: the algorithm's names, and the graph, laid out. */
#ifndef TOOLS_VIEW_HEADER_H
#define TOOLS_VIEW_HEADER_H

#include "coordinator/core/scenario.h"

#include <jansson.h>

enum { MOST_NODES_DRAWN = 100000, MOST_EDGES_DRAWN = 500000 };

static inline bool graph_is_drawn(const graph_t *graph) {
    return graph->node_count <= MOST_NODES_DRAWN && graph->edge_count <= MOST_EDGES_DRAWN;
}

/* The type Header of page/run.js. */
json_t *header_json(const scenario_t *scenario, bool live);

#endif
