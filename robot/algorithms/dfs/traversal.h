/* One step of the paper's DFS traversal (Section 3), which DFS(k), Grow and Collect all take. */
#ifndef ROBOT_ALGORITHMS_TRAVERSAL_H
#define ROBOT_ALGORITHMS_TRAVERSAL_H

#include <disperse.h>

/* What the robot settled on a node keeps for one traversal. */
typedef struct {
    disperse_word parent; /* the port by which the traversal first came; 0 at its root */
    disperse_word child;  /* the port that it is exploring; 0 once all are explored */
} traversal_t;

typedef struct {
    disperse_port port; /* 0: back at the root, with every port explored */
    bool backtracks;
} traversal_move_t;

/* The port after `after` in ascending order, leaving out `skipped`; 0 if there is none. */
static inline disperse_port traversal_next_port(disperse_word after, disperse_word skipped,
                                                uint32_t degree) {
    disperse_word next = after + (after + 1 == skipped ? 2 : 1);
    return next <= degree ? (disperse_port)next : 0;
}

/* Takes the next port but the parent's; or else the parent's. */
static inline traversal_move_t traversal_advance(traversal_t *node, uint32_t degree) {
    node->child = traversal_next_port(node->child, node->parent, degree);
    if (node->child) return (traversal_move_t){(disperse_port)node->child, false};
    return (traversal_move_t){(disperse_port)node->parent, true};
}

/* Updates `node`, the marks of the node that the traversal has just entered. */
static inline traversal_move_t traversal_step(traversal_t *node, bool first_visit,
                                              disperse_port entry_port, uint32_t degree) {
    if (first_visit) {
        *node = (traversal_t){.parent = entry_port};
    } else if (entry_port != node->child) {
        return (traversal_move_t){entry_port, true}; /* It came forward and closed a cycle. */
    }
    return traversal_advance(node, degree);
}

/* From its first visit on, the marks change only when the traversal comes back from the child. */
static inline void traversal_await_return(const traversal_t *node, disperse_order *order) {
    order->on_arrival = node->child != 0;
    order->by_port = (disperse_port)node->child;
}

#endif
