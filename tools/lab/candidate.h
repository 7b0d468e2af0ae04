/* One case of a search: all that decides a run but the algorithm, as flat lists that are easy to
 * edit and to send to another process. */
#ifndef TOOLS_LAB_CANDIDATE_H
#define TOOLS_LAB_CANDIDATE_H

#include "coordinator/graph/build.h"
#include "coordinator/graph/placement.h"

/* A zeroed one is empty, and may be the target of a copy. */
typedef struct {
    uint64_t seed; /* the run's, from which coins and an adversary are drawn */
    uint32_t node_count;
    edges_t arcs;      /* two an edge. A node's ports are in the order of the arcs from it. */
    VEC(node_t) start; /* by robot */
} candidate_t;

void candidate_copy(candidate_t *copy, const candidate_t *original);
void candidate_clear(candidate_t *candidate);

void candidate_set_graph(candidate_t *candidate, const graph_t *graph);
void candidate_set_start(candidate_t *candidate, const placement_t *placement);

/* A new graph, to destroy. */
graph_t *candidate_graph(const candidate_t *candidate);
/* The placement points into the candidate. */
placement_t candidate_placement(const candidate_t *candidate);

/* Bytes, to free, that a fork of this process can unpack. */
void *candidate_pack(const candidate_t *candidate, size_t *size);
void candidate_unpack(candidate_t *candidate, const void *bytes);

#endif
