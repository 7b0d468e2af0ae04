/* PopulateNextLevel(i).
 *
 * EXPLORE is the body of its while loop. A spare goes down each unfinalized port of a leaf u. Of
 * those that reach one node v, the lowest ID wins: it visits v's other neighbours w, which
 * invalidate their ports to v, and then u validates its port. All climb back to the root.
 *
 * SETTLE is what follows the loop. A spare goes down each valid port, and takes the node. */
#include "../dfs/traversal.h"
#include "look.h"

#include <sys/param.h>

enum { AT_V, AT_W };

static bool sends_spares(const bfs_memory *root) {
    return root->command >= COMMAND_EXPLORE;
}

/* ---- Members --------------------------------------------------------------------------------- */

/* Settlers take the valid ports in order, and those ask for nobody after that. */
static void use_valid_ports(bfs_step *step, uint32_t settlers) {
    for (uint32_t row = 0; settlers && row < step->action->port_rows; row++) {
        settlers -= (uint32_t)step->me->demand[row].valid;
        step->me->demand[row].valid = 0;
    }
}

/* Algorithm 2, lines 17, 31: the root wakes as many spares as the tree asks for. */
void bfs_send_spares(bfs_step *step) {
    if (!sends_spares(step->me)) return;
    bool exploring = step->me->command == COMMAND_EXPLORE;
    bfs_demand demand = bfs_total_demand(step->me, step->action->port_rows);
    uint32_t sent =
        (uint32_t)MIN(exploring ? demand.unfinalized : demand.valid, bfs_count(step, ROLE_SPARE));
    bfs_wake(step, (disperse_range){1, bfs_id_of_rank(step, ROLE_SPARE, sent - 1)});
    if (!exploring && bfs_is_leaf(step->me)) use_valid_ports(step, sent);
}

/* Algorithm 2, lines 23-24, 33. Where the paper has a visitor write to a leaf's memory, the leaf
 * reads the visitor. */
void bfs_mark_ports(bfs_step *step) {
    bfs_memory *me = step->me;
    DISPERSE_FOR_EACH_CROWD (crowd, step->view) {
        if (bfs_mate(step, crowd, ROLE_WINNER)) *bfs_row(step, crowd->entry_port) = (bfs_demand){0};
        const bfs_memory *winner = bfs_mate(step, crowd, ROLE_RETURNING);
        if (!winner) continue;
        *bfs_row(step, crowd->entry_port) = (bfs_demand){.valid = 1};
        me->d = MAX(me->d, winner->d);
    }
    use_valid_ports(step, bfs_count(step, ROLE_SETTLER));
}

/* ---- Travellers ------------------------------------------------------------------------------ */

static void wake_if_leaf(bfs_step *step, const disperse_crowd *host) {
    if (host && bfs_is_leaf(host->memory))
        bfs_wake(step, (disperse_range){host->lowest, host->lowest});
}

static void leave_leaf_to_settle(bfs_step *step, const disperse_crowd *host) {
    if (!bfs_is_leaf(host->memory)) return;
    step->me->parent_id = host->lowest;
    step->me->parent_exit = step->action->port;
    wake_if_leaf(step, host);
}

static void act_as_spare(bfs_step *step) {
    bfs_memory *me = step->me;
    const disperse_crowd *leaving = bfs_first(step, ROLE_SUBSUMED);
    if (leaving) {
        bfs_leave_with(step, leaving);
        return;
    }
    const disperse_crowd *host = bfs_first(step, ROLE_HOME);
    const bfs_memory *root = host ? host->memory : NULL;
    bool called = root && root->start == step->view->round && sends_spares(root);
    if (!called || !bfs_descend(step, host, root->command == COMMAND_EXPLORE)) {
        step->action->order.sleep = true;
        return;
    }
    me->role = root->command == COMMAND_EXPLORE ? ROLE_EXPLORER : ROLE_SETTLER;
    me->command = root->command;
    me->i = root->i;
    me->d = root->d;
    if (me->role == ROLE_SETTLER) leave_leaf_to_settle(step, host);
}

/* Algorithm 2, lines 20-21, 25. All step back together, when the slowest winner must be done. */
static void wait_at_v(bfs_step *step, bfs_role role_at_u) {
    bfs_memory *me = step->me;
    if (step->view->round < me->due) {
        step->action->order = (disperse_order){.sleep = true, .until = me->due};
        return;
    }
    me->role = role_at_u;
    bfs_move(step, me->back);
}

/* Algorithm 2, lines 22-24. */
static void act_as_winner(bfs_step *step) {
    bfs_memory *me = step->me;
    const disperse_view *view = step->view;
    me->d = MAX(me->d, view->degree); /* so the next level's waits are known in good time */
    if (me->hops == AT_W) {
        wake_if_leaf(step, bfs_first(step, ROLE_HOME));
        me->hops = AT_V;
        bfs_move(step, view->entry_port);
        return;
    }
    disperse_port next = traversal_next_port(me->out, me->back, view->degree);
    if (!next) {
        wait_at_v(step, ROLE_RETURNING);
        return;
    }
    me->out = next;
    me->hops = AT_W;
    bfs_move(step, next);
}

/* Algorithm 2, line 19, once the way down has ended on a node with no member. */
static void act_as_explorer(bfs_step *step) {
    bfs_memory *me = step->me;
    const disperse_crowd *host = bfs_first(step, ROLE_HOME);
    if (host) {
        bfs_descend(step, host, true);
        return;
    }
    me->back = step->view->entry_port;
    me->due = step->view->round + 2 * (me->d - 1);
    if (bfs_rank(step, ROLE_EXPLORER) == 0) {
        me->role = ROLE_WINNER;
        act_as_winner(step);
    } else {
        me->role = ROLE_WAITING;
        wait_at_v(step, ROLE_CLIMBER);
    }
}

/* Algorithm 2, line 34, once the way down has ended on a node with no member. */
static void act_as_settler(bfs_step *step) {
    bfs_memory *me = step->me;
    const disperse_crowd *host = bfs_first(step, ROLE_HOME);
    if (host) {
        bfs_descend(step, host, false);
        leave_leaf_to_settle(step, host);
        return;
    }
    /* Another tree may hold this node too: collision processing will decide. */
    me->role = ROLE_HOME;
    me->level = me->i + 1;
    me->parent = step->view->entry_port;
    me->due = step->view->round; /* The level ends now. */
    step->action->status = DISPERSE_PLACED;
}

void bfs_travel(bfs_step *step) {
    switch (step->me->role) {
    case ROLE_SPARE:
        act_as_spare(step);
        break;
    case ROLE_EXPLORER:
        act_as_explorer(step);
        break;
    case ROLE_WAITING:
        wait_at_v(step, ROLE_CLIMBER);
        break;
    case ROLE_WINNER:
        act_as_winner(step);
        break;
    case ROLE_RETURNING:
        wake_if_leaf(step, bfs_first(step, ROLE_HOME));
        bfs_climb(step);
        break;
    case ROLE_CLIMBER:
        bfs_climb(step);
        break;
    default:
        act_as_settler(step);
    }
}
