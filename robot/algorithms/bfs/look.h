/* What a robot makes of its view. Robots of other trees are left out. */
#ifndef ROBOT_ALGORITHMS_BFS_LOOK_H
#define ROBOT_ALGORITHMS_BFS_LOOK_H

#include "bfs.h"

/* The memory of a crowd if it has this role in the robot's tree, else NULL. */
static inline const bfs_memory *bfs_mate(const bfs_step *step, const disperse_crowd *crowd,
                                         bfs_role role) {
    const bfs_memory *other = crowd->memory;
    return other->tree == step->me->tree && other->role == role ? other : NULL;
}

/* The crowd of the lowest ID with this role on this node, or NULL. */
const disperse_crowd *bfs_first(const bfs_step *step, bfs_role role);

/* The member that is at home here, or NULL. */
static inline const bfs_memory *bfs_host(const bfs_step *step) {
    const disperse_crowd *host = bfs_first(step, ROLE_HOME);
    return host ? host->memory : NULL;
}

/* The robots with one role on this node are ranked by ID, from 0. */
uint32_t bfs_count(const bfs_step *step, bfs_role role);
uint32_t bfs_rank(const bfs_step *step, bfs_role role);
/* The rank must exist. */
disperse_id bfs_id_of_rank(const bfs_step *step, bfs_role role, uint32_t rank);
/* From the lowest ID to the highest. */
disperse_range bfs_ids(const bfs_step *step, bfs_role role);

/* What the root of the robot's tree says in this round, or NULL. */
const disperse_broadcast *bfs_root_says(const bfs_step *step);
/* The index in `heard` of the first broadcast to this robot alone. */
size_t bfs_first_addressed(const disperse_view *view);

#endif
