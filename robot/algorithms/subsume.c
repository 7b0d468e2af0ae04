#include "robot/algorithms/subsume.h"

#include "common/vec.h"

typedef VEC(disperse_word) cids_t;

static bool holds(const cids_t *cids, disperse_word cid) {
    FOR_EACH (held, cids)
        if (*held == cid) return true;
    return false;
}

/* The graph is scratch space: nothing of it is kept past the round. */
disperse_word subsume_winner(const disperse_broadcast *edges, size_t count, disperse_word cid) {
    if (!count) return 0;
    cids_t component = {0};
    VEC_PUSH(&component, cid);
    disperse_word lowest = cid, lowest_source = 0;

    for (size_t next = 0; next < component.count; next++) {
        disperse_word node = component.items[next];
        bool has_incoming = false;
        for (size_t i = 0; i < count; i++) {
            disperse_word from = edges[i].arguments[0], to = edges[i].arguments[1];
            if (from != node && to != node) continue;
            has_incoming |= to == node;
            disperse_word other = from == node ? to : from;
            if (!holds(&component, other)) VEC_PUSH(&component, other);
        }
        lowest = MIN(lowest, node);
        if (!has_incoming && (!lowest_source || node < lowest_source)) lowest_source = node;
    }
    bool in_graph = component.count > 1;
    VEC_FREE(&component);
    /* Where every node has an edge in, the component is one cycle. */
    return !in_graph ? 0 : lowest_source ? lowest_source : lowest;
}
