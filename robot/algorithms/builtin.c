#include "robot/algorithms/builtin.h"

const disperse_algorithm *const builtin_algorithms[] = {
    &dfs_rooted_algorithm, &dfs_algorithm,         &dfs_local_algorithm, &bfs_rooted_algorithm,
    &bfs_algorithm,        &tree_rooted_algorithm, &tree_algorithm,      NULL,
};
