/* The paper's Graph_Disperse_BFS, from any start. Its steps are in the folder bfs. */
#include "bfs/variants.h"

static void act(const disperse_view *view, disperse_action *action) {
    bfs_act(&(bfs_step){view, action, action->memory, BFS_GLOBAL, BFS_ON_GRAPHS});
}

static uint64_t round_bound(const disperse_size *size) {
    return bfs_rounds_of_levels(size, size->diameter + size->robots) +
           3 * size->robots * (size->diameter + 1);
}

static uint64_t memory_bound(const disperse_size *size) {
    return bfs_memory_bits(size, round_bound(size));
}

static const disperse_algorithm bfs = {
    .name = "bfs",
    .summary = "Graph_Disperse_BFS: trees grow in step, collide and subsume each other",
    .model = DISPERSE_GLOBAL,
    .fields = bfs_fields,
    .port_fields = bfs_port_fields,
    .messages = bfs_messages,
    .rounds = {"4(D+k)Δ(D+Δ) + 3k(D+1)", round_bound},
    .memory_bits = {BFS_MEMORY_FORMULA, memory_bound},
    .speak = bfs_speak,
    .act = act,
};

DISPERSE_EXPORT_WITH(bfs, .study = bfs_study);
