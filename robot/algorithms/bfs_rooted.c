/* The paper's Graph_Disperse_BFS, from one node. Its steps are in the folder bfs. */
#include "bfs/variants.h"

static void act(const disperse_view *view, disperse_action *action) {
    bfs_act(&(bfs_step){view, action, action->memory, BFS_LOCAL, BFS_ON_GRAPHS});
}

static uint64_t round_bound(const disperse_size *size) {
    return bfs_rounds_of_levels(size, size->diameter) + 2;
}

static uint64_t memory_bound(const disperse_size *size) {
    return bfs_memory_bits(size, round_bound(size));
}

static const disperse_algorithm bfs_rooted = {
    .name = "bfs-rooted",
    .summary = "Graph_Disperse_BFS, rooted: one tree grows a level at a time",
    .model = DISPERSE_LOCAL,
    .rooted_only = true,
    .fields = bfs_fields,
    .port_fields = bfs_port_fields,
    .rounds = {"4DΔ(D+Δ) + 2", round_bound},
    .memory_bits = {BFS_MEMORY_FORMULA, memory_bound},
    .act = act,
};

DISPERSE_EXPORT(bfs_rooted);
