#ifndef ROBOT_ALGORITHMS_BUILTIN_H
#define ROBOT_ALGORITHMS_BUILTIN_H

#include <disperse.h>

extern const disperse_algorithm dfs_rooted_algorithm, dfs_algorithm, dfs_local_algorithm;
extern const disperse_algorithm bfs_rooted_algorithm, bfs_algorithm;
extern const disperse_algorithm tree_rooted_algorithm, tree_algorithm;

/* All of them, and then NULL. */
extern const disperse_algorithm *const builtin_algorithms[];

#endif
