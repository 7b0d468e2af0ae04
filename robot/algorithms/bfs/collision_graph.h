/* The Collision graph G_C and its maximal independent set. */
#ifndef ROBOT_ALGORITHMS_BFS_COLLISION_GRAPH_H
#define ROBOT_ALGORITHMS_BFS_COLLISION_GRAPH_H

#include <disperse.h>

typedef struct {
    disperse_word winner; /* the tree that subsumes this one; 0 if none does */
    disperse_word border; /* this tree's member on a node that the winner holds */
} bfs_verdict;

/* What all roots make of a round's broadcasts. */
typedef struct {
    disperse_word settling, deepest_settling; /* how many trees say Settle, and their greatest i */
    size_t judged;                            /* how many broadcasts were taken for Collides */
    disperse_word greatest_depth;             /* of any tree that collided */
    size_t verdict_count;
    bfs_verdict verdicts[]; /* by tree */
} bfs_findings;

/* Takes the trees deepest first, then by lowest ID. One that shares no node with an earlier winner
 * wins; any other loses to the first such winner. The caller frees the findings. */
bfs_findings *bfs_judge(const disperse_broadcast *collides, size_t count);

static inline bfs_verdict bfs_verdict_on(const bfs_findings *findings, disperse_word tree) {
    return tree < findings->verdict_count ? findings->verdicts[tree] : (bfs_verdict){0};
}

#endif
