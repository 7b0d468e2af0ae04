/* Travellers on the edges of their tree. They find the way in the memory of each node's member.
 * Of those that go the same way only the lowest ID stays awake, and the others follow it. */
#include "look.h"

/* The ranks first..first+count-1 take `port`. */
typedef struct {
    disperse_port port;
    uint32_t first, count;
} share_t;

/* Ports get as many robots as they ask for, in order. The surplus gets port 0. */
static share_t share_of(const disperse_crowd *host, bool exploring, uint32_t rank) {
    const bfs_demand *demand = ((const bfs_memory *)host->memory)->demand;
    share_t share = {0};
    for (share.port = 1; share.port <= host->port_rows; share.port++, demand++) {
        share.count = (uint32_t)(exploring ? demand->unfinalized : demand->valid);
        if (rank - share.first < share.count) return share;
        share.first += share.count;
    }
    return (share_t){0};
}

/* Algorithm 2, lines 18, 32-33: one move away from the root. */
disperse_port bfs_descend(bfs_step *step, const disperse_crowd *host, bool exploring) {
    bfs_role role = (bfs_role)step->me->role;
    uint32_t rank = bfs_rank(step, role);
    share_t share = share_of(host, exploring, rank);
    if (!share.port) return 0;
    bfs_move(step, share.port);
    if (rank != share.first) step->action->order.follow = bfs_id_of_rank(step, role, share.first);

    bool group_splits = rank == 0 && role != ROLE_SPARE && share.count < bfs_count(step, role);
    if (group_splits)
        step->action->wake =
            (disperse_range){bfs_id_of_rank(step, role, share.count), bfs_ids(step, role).last};
    return share.port;
}

static void follow_if_lower(bfs_step *step, const disperse_crowd *crowd) {
    if (crowd && crowd->lowest < step->view->id) step->action->order.follow = crowd->lowest;
}

/* Algorithm 2, lines 12, 26: one move towards the root. */
void bfs_climb(bfs_step *step) {
    const bfs_memory *host = bfs_host(step);
    if (!host) return;
    if (bfs_is_root(host)) {
        bfs_become(step, ROLE_SPARE, host->tree);
        step->action->order.sleep = true;
        bfs_wake(step, bfs_ids(step, ROLE_CLIMBER));
        return;
    }
    bfs_become(step, ROLE_CLIMBER, host->tree);
    bfs_move(step, host->parent);
    follow_if_lower(step, bfs_first(step, ROLE_RETURNING));
    follow_if_lower(step, bfs_first(step, ROLE_CLIMBER));
}
