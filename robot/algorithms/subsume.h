/* Subsume_Graph_Processing, from the paper's Algorithm 1. */
#ifndef ROBOT_ALGORITHMS_SUBSUME_H
#define ROBOT_ALGORITHMS_SUBSUME_H

#include <disperse.h>

/* The winner in cid's component of the Subsume graph, or 0 if cid is not in that graph. Each
 * broadcast is an edge from its first argument to its second; no CID has two edges out. */
disperse_word subsume_winner(const disperse_broadcast *edges, size_t count, disperse_word cid);

#endif
