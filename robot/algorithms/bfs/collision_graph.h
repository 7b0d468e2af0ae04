/* The Collision graph G_C and its maximal independent set. */
#ifndef ROBOT_ALGORITHMS_BFS_COLLISION_GRAPH_H
#define ROBOT_ALGORITHMS_BFS_COLLISION_GRAPH_H

#include <disperse.h>

typedef struct {
    disperse_word winner;         /* the tree that subsumes this one; 0 if none does */
    disperse_word border;         /* this tree's member on a node that the winner holds */
    disperse_word greatest_depth; /* of any tree that collided */
} bfs_verdict;

/* Takes the trees deepest first, then by lowest ID. One that shares no node with an earlier winner
 * wins; any other loses to the first such winner. There must be at least one Collide. */
bfs_verdict bfs_judge(const disperse_broadcast *collides, size_t count, disperse_word tree);

#endif
