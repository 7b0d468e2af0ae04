/* The algorithms that --algorithm takes by name.
 *
 * Each one's file is a plug-in as it stands: it includes only disperse.h and the headers beside it,
 * and ends with an export line. The build puts this header before each, and that line then defines
 * builtin_NAME instead. To add one, name it below and in builtin.c. */
#ifndef ROBOT_ALGORITHMS_BUILTIN_H
#define ROBOT_ALGORITHMS_BUILTIN_H

#include "common/algorithm.h"

#undef DISPERSE_EXPORT
#undef DISPERSE_EXPORT_WITH
#define DISPERSE_EXPORT(name) const algorithm_t builtin_##name = {&(name), .trusted = true}
#define DISPERSE_EXPORT_WITH(name, ...)                                                            \
    const algorithm_t builtin_##name = {&(name), {__VA_ARGS__}, .trusted = true}

extern const algorithm_t builtin_dfs_rooted, builtin_dfs, builtin_dfs_local;
extern const algorithm_t builtin_bfs_rooted, builtin_bfs, builtin_tree_rooted, builtin_tree;
extern const algorithm_t builtin_dfs_solo, builtin_dfs_deepening, builtin_dfs_passes;
extern const algorithm_t builtin_tree_tour;
extern const algorithm_t builtin_doubling, builtin_seekers, builtin_zombie, builtin_zombie_doubling;
extern const algorithm_t builtin_dfs_restart, builtin_slide;

/* All of them, and then NULL. */
extern const algorithm_t *const builtin_algorithms[];

#endif
