#ifndef TESTS_UNIT_ALGORITHMS_BFS_FOREST_H
#define TESTS_UNIT_ALGORITHMS_BFS_FOREST_H

#include "coordinator/core/world.h"

/* Fails unless what the robots of a BFS algorithm remember is a forest of true BFS trees: each
 * level is the distance from the root, each parent is a neighbour one level up, and only a tree's
 * last level has holes. The robots must be dispersed. */
bool check_bfs_forest(const world_t *world, err_t *err);

#endif
