/* The paper's algorithm for trees, from any start. Its steps are in the folder bfs. */
#include "bfs/variants.h"

static void act(const disperse_view *view, disperse_action *action) {
    bfs_act(&(bfs_step){view, action, action->memory, BFS_GLOBAL, BFS_ON_TREES});
}

static uint64_t round_bound(const disperse_size *size) {
    return (2 * size->diameter + 5 * size->robots) * (size->diameter + 1);
}

static uint64_t memory_bound(const disperse_size *size) {
    return bfs_memory_bits(size, round_bound(size));
}

static const disperse_algorithm tree = {
    .name = "tree",
    .summary = "bfs on a tree, where no port needs probing",
    .model = DISPERSE_GLOBAL,
    .trees_only = true,
    .fields = bfs_fields,
    .port_fields = bfs_port_fields,
    .messages = bfs_messages,
    .rounds = {"(2D+5k)(D+1)", round_bound},
    .memory_bits = {BFS_MEMORY_FORMULA, memory_bound},
    .speak = bfs_speak,
    .act = act,
};

DISPERSE_EXPORT_WITH(tree, .study = bfs_study);
