/* Subsume_Graph_Processing, from the paper's Algorithm 1. Each broadcast is an edge from its first
 * argument to its second. The graph is scratch space: nothing of it is kept past the round. */
#ifndef ROBOT_ALGORITHMS_SUBSUME_H
#define ROBOT_ALGORITHMS_SUBSUME_H

#include <disperse.h>
#include <stdlib.h>

typedef struct subsume_node {
    disperse_word cid; /* 0 in an empty slot */
    bool has_incoming;
    struct subsume_node *beaten_by; /* a node of its component; NULL for the winner */
} subsume_node;

/* A hash table of the nodes, by CID. */
typedef struct {
    size_t size;
    subsume_node nodes[];
} subsume_graph;

/* Where the CID is, or would go. */
static inline size_t subsume_slot(const subsume_graph *graph, disperse_word cid) {
    size_t slot = (uint32_t)(cid * 0x9e3779b1) * (uint64_t)graph->size >> 32;
    while (graph->nodes[slot].cid && graph->nodes[slot].cid != cid) slot = (slot + 1) % graph->size;
    return slot;
}

static inline subsume_node *subsume_add(subsume_graph *graph, disperse_word cid) {
    subsume_node *node = &graph->nodes[subsume_slot(graph, cid)];
    node->cid = cid;
    return node;
}

/* The winner so far in the node's component. The way there is shortened for the next time. */
static inline subsume_node *subsume_best(subsume_node *node) {
    subsume_node *best = node;
    while (best->beaten_by) best = best->beaten_by;
    for (subsume_node *next; node != best; node = next) {
        next = node->beaten_by;
        node->beaten_by = best;
    }
    return best;
}

/* The lowest CID with no edge in wins; or the lowest of all, where the component is one cycle. */
static inline bool subsume_beats(const subsume_node *a, const subsume_node *b) {
    return a->has_incoming != b->has_incoming ? b->has_incoming : a->cid < b->cid;
}

/* Algorithm 1, lines 51-56: the Subsume graph, with the winner of each of its components. */
static inline void *subsume_study(const disperse_broadcast *edges, size_t count) {
    subsume_graph *graph = calloc(1, sizeof *graph + 4 * count * sizeof(subsume_node));
    if (!graph) abort();
    graph->size = 4 * count;
    for (size_t i = 0; i < count; i++)
        subsume_add(graph, edges[i].arguments[1])->has_incoming = true;
    for (size_t i = 0; i < count; i++) {
        subsume_node *a = subsume_best(subsume_add(graph, edges[i].arguments[0]));
        subsume_node *b = subsume_best(subsume_add(graph, edges[i].arguments[1]));
        if (subsume_beats(a, b)) b->beaten_by = a;
        if (subsume_beats(b, a)) a->beaten_by = b;
    }
    for (size_t slot = 0; slot < graph->size; slot++) subsume_best(&graph->nodes[slot]);
    return graph;
}

/* Algorithm 1, lines 7, 18, 36, 48. The winner in cid's component of the Subsume graph, or 0 if cid
 * is not in that graph. */
static inline disperse_word subsume_winner(const disperse_view *view, disperse_word cid) {
    const subsume_graph *graph = view->findings;
    if (!graph) return 0;
    const subsume_node *node = &graph->nodes[subsume_slot(graph, cid)];
    return node->beaten_by ? node->beaten_by->cid : node->cid;
}

#endif
