#include "robot/algorithms/builtin.h"

const algorithm_t *const builtin_algorithms[] = {
    &builtin_dfs_rooted, &builtin_dfs,         &builtin_dfs_local, &builtin_bfs_rooted,
    &builtin_bfs,        &builtin_tree_rooted, &builtin_tree,      NULL,
};
