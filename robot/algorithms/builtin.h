#ifndef ROBOT_ALGORITHMS_BUILTIN_H
#define ROBOT_ALGORITHMS_BUILTIN_H

#include <disperse.h>

extern const disperse_algorithm dfs_rooted_algorithm, dfs_algorithm;

/* All of them, and then NULL. */
extern const disperse_algorithm *const builtin_algorithms[];

#endif
