/* What the four algorithms that are made of this folder share in their descriptions. Each has a
 * short file in the folder above, and is built as a plug-in from that and every source file here.
 * docs/paper-algorithms.md derives the bounds. */
#ifndef ROBOT_ALGORITHMS_BFS_VARIANTS_H
#define ROBOT_ALGORITHMS_BFS_VARIANTS_H

#include "bfs.h"

enum { BFS_LOCAL = false, BFS_GLOBAL = true, BFS_ON_GRAPHS = false, BFS_ON_TREES = true };

extern const disperse_field bfs_fields[], bfs_port_fields[];
extern const disperse_message bfs_messages[];

/* The rounds of `levels` levels on a graph. */
uint64_t bfs_rounds_of_levels(const disperse_size *size, uint64_t levels);

#define BFS_MEMORY_FORMULA "2Δ + (2·min(Δ, k) + 6)·bits(kΔ) + 7·bits(R) + 20"
uint64_t bfs_memory_bits(const disperse_size *size, uint64_t rounds);

#endif
