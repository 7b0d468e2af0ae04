/* Subsume_Graph_Processing, from the paper's Algorithm 1. */
#ifndef ROBOT_ALGORITHMS_SUBSUME_H
#define ROBOT_ALGORITHMS_SUBSUME_H

#include <disperse.h>
#include <stdlib.h>

static inline bool subsume_holds(const disperse_word *cids, size_t count, disperse_word cid) {
    for (size_t i = 0; i < count; i++)
        if (cids[i] == cid) return true;
    return false;
}

/* Algorithm 1, lines 7, 18, 36, 48, 51-56. The winner in cid's component of the Subsume graph, or 0
 * if cid is not in that graph. Each broadcast is an edge from its first argument to its second; no
 * CID has two edges out. The graph is scratch space: nothing of it is kept past the round. */
static inline disperse_word subsume_winner(const disperse_broadcast *edges, size_t count,
                                           disperse_word cid) {
    if (!count) return 0;
    disperse_word *component = malloc((count + 1) * sizeof *component);
    if (!component) abort();
    component[0] = cid;
    size_t size = 1;
    disperse_word lowest = cid, lowest_source = 0;

    for (size_t next = 0; next < size; next++) {
        disperse_word node = component[next];
        bool has_incoming = false;
        for (size_t i = 0; i < count; i++) {
            disperse_word from = edges[i].arguments[0], to = edges[i].arguments[1];
            if (from != node && to != node) continue;
            has_incoming |= to == node;
            disperse_word other = from == node ? to : from;
            if (!subsume_holds(component, size, other)) component[size++] = other;
        }
        if (node < lowest) lowest = node;
        if (!has_incoming && (!lowest_source || node < lowest_source)) lowest_source = node;
    }
    free(component);
    /* Where every node has an edge in, the component is one cycle. */
    return size == 1 ? 0 : lowest_source ? lowest_source : lowest;
}

#endif
