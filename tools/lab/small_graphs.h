/* One graph of each isomorphism class, with sorted ports. The caller destroys them. */
#ifndef TOOLS_LAB_SMALL_GRAPHS_H
#define TOOLS_LAB_SMALL_GRAPHS_H

#include "common/vec.h"
#include "coordinator/graph/graph.h"

typedef VEC(graph_t *) graphs_t;

graphs_t all_connected_graphs(uint32_t node_count); /* 1 to 7 nodes */
graphs_t all_trees(uint32_t node_count);            /* 1 to 10 nodes */

#endif
