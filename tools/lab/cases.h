/* Graphs and placements to try an algorithm on. */
#ifndef TOOLS_LAB_CASES_H
#define TOOLS_LAB_CASES_H

#include "coordinator/graph/placement.h"

enum { CASES_MAX_GRAPH_NODES = 7, CASES_MAX_TREE_NODES = 10 };

typedef struct {
    bool trees_only, rooted_only;
    /* The case holds for the call alone. Return false to stop. */
    bool (*visit)(void *context, const graph_t *graph, const placement_t *placement);
    void *context;
} cases_t;

/* These return false if the visitor stopped them. */

/* Every connected graph, or tree, with this many nodes, up to isomorphism and with sorted ports;
 * on each, every way to put counts of 1 to n robots in all on its nodes. */
bool cases_visit_all(const cases_t *cases, uint32_t node_count);

/* One case that the seed picks: a path, star, clique, lollipop, grid, random graph or the like of
 * at most about `max_nodes`, with random ports, k = n or k < n, and robots in any order. */
bool cases_visit_seeded(const cases_t *cases, uint64_t seed, uint32_t max_nodes);

/* "--graph ports:... --place list:...", to free. */
char *case_options(const graph_t *graph, const placement_t *placement);

#endif
