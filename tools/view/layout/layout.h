/* Where to draw each node. The same graph always gets the same drawing. */
#ifndef TOOLS_VIEW_LAYOUT_LAYOUT_H
#define TOOLS_VIEW_LAYOUT_LAYOUT_H

#include "coordinator/graph/graph.h"

/* The graph's own positions if it has them, else a tidy tree, else least stress. The points, to
 * free, are finite, distinct, and within about the unit square. */
point_t *layout_graph(const graph_t *graph);

/* ---- For the files of this folder ------------------------------------------------------------ */

#define UNREACHED UINT32_MAX

/* A breadth-first search. `order` lists the nodes reached; returns how many. */
size_t layout_search(const graph_t *graph, node_t source, uint32_t *distance, node_t *order);

/* These need a connected graph of three nodes or more. */
void layout_tree(const graph_t *graph, point_t *points);
void layout_by_stress(const graph_t *graph, point_t *points);

/* For a drawing whose edges have about length 1. */
void layout_loosen(point_t *points, size_t count);

/* Turns a lattice so that its lines are level, and anything else so that it lies flat. */
void layout_turn_level(const graph_t *graph, point_t *points);

#endif
