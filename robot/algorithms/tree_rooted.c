/* The paper's algorithm for trees, from one node. Its steps are in the folder bfs. */
#include "bfs/variants.h"

static void act(const disperse_view *view, disperse_action *action) {
    bfs_act(&(bfs_step){view, action, action->memory, BFS_LOCAL, BFS_ON_TREES});
}

static uint64_t round_bound(const disperse_size *size) {
    return (size->diameter + 1) * (size->diameter + 1);
}

static uint64_t memory_bound(const disperse_size *size) {
    return bfs_memory_bits(size, round_bound(size));
}

static const disperse_algorithm tree_rooted = {
    .name = "tree-rooted",
    .summary = "bfs-rooted on a tree, where no port needs probing",
    .model = DISPERSE_LOCAL,
    .rooted_only = true,
    .trees_only = true,
    .fields = bfs_fields,
    .port_fields = bfs_port_fields,
    .rounds = {"(D+1)²", round_bound},
    .memory_bits = {BFS_MEMORY_FORMULA, memory_bound},
    .act = act,
};

DISPERSE_EXPORT(tree_rooted);
