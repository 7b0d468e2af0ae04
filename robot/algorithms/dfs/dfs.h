/* A robot's memory in Graph_Disperse_DFS. */
#ifndef ROBOT_ALGORITHMS_DFS_H
#define ROBOT_ALGORITHMS_DFS_H

#include "traversal.h"

enum { START, GROW, COLLECT, SUBSUMED, SETTLED };

typedef struct {
    disperse_word state, cid, cid_old, tid_grow, tid_collect;
    disperse_word leader, home;
    disperse_word home_port; /* by which the group entered home, for Grow to resume with */
    traversal_t grow, collect;
} memory_t;

#endif
