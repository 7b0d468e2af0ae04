#include "robot/algorithms/builtin.h"

const algorithm_t *const builtin_algorithms[] = {
    /* The paper's. */
    &builtin_dfs_rooted,
    &builtin_dfs,
    &builtin_dfs_local,
    &builtin_bfs_rooted,
    &builtin_bfs,
    &builtin_tree_rooted,
    &builtin_tree,
    /* The other rows of its tables. */
    &builtin_dfs_solo,
    &builtin_dfs_deepening,
    &builtin_dfs_passes,
    &builtin_tree_tour,
    /* Later work. */
    &builtin_doubling,
    &builtin_seekers,
    &builtin_zombie,
    &builtin_zombie_doubling,
    /* For the adversaries. */
    &builtin_dfs_restart,
    &builtin_slide,
    NULL,
};
