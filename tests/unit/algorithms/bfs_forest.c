#include "tests/unit/algorithms/bfs_forest.h"

#include "coordinator/graph/measure.h"
#include "robot/algorithms/bfs/bfs.h"

static const bfs_memory *memory_of(const world_t *world, disperse_word robot) {
    return (const bfs_memory *)world->crowd_of.items[robot]->likeness.memory;
}

static bool leads_to(const world_t *world, disperse_word from, disperse_word port,
                     disperse_word to) {
    node_t node = world_node_of(world, (disperse_id)from);
    return port && port <= graph_degree(world->graph, node) &&
           graph_neighbour(world->graph, node, (uint32_t)port) ==
               world_node_of(world, (disperse_id)to);
}

static bool has_parent(const world_t *world, disperse_id robot) {
    const bfs_memory *child = memory_of(world, robot);
    if (!child->parent_id || child->parent_id > world->robot_count) return false;
    const bfs_memory *parent = memory_of(world, child->parent_id);
    return parent->tree == child->tree && parent->level + 1 == child->level &&
           leads_to(world, robot, child->parent, child->parent_id) &&
           leads_to(world, child->parent_id, child->parent_exit, robot);
}

static bool check_tree(const world_t *world, disperse_id root, const uint32_t *distance,
                       err_t *err) {
    uint32_t depth = 0, on_last_level = 0, members = 0, nodes_above = 0;
    for (disperse_id robot = 1; robot <= world->robot_count; robot++) {
        if (memory_of(world, robot)->tree != root) continue;
        uint32_t level = distance[world_node_of(world, robot)];
        if (memory_of(world, robot)->level != level)
            return FAIL(err, "robot %u is %u from its root, and has another level", robot, level);
        if (level > depth) on_last_level = 0;
        depth = MAX(depth, level);
        on_last_level += level == depth;
        members++;
    }
    for (node_t node = 0; node < world->graph->node_count; node++)
        nodes_above += distance[node] < depth;
    if (members - on_last_level != nodes_above)
        return FAIL(err, "tree %u has a hole above its last level", root);
    return true;
}

bool check_bfs_forest(const world_t *world, err_t *err) {
    uint32_t *distance = NEW_ARRAY(uint32_t, world->graph->node_count);
    bool sound = true;
    for (disperse_id robot = 1; sound && robot <= world->robot_count; robot++) {
        if (memory_of(world, robot)->tree == robot) {
            graph_distances(world->graph, world_node_of(world, robot), distance);
            sound = check_tree(world, robot, distance, err);
        } else if (!has_parent(world, robot)) {
            sound = FAIL(err, "robot %u has no parent one level up in its tree", robot);
        }
    }
    free(distance);
    return sound;
}
