/* DetermineLeafDemand(i): each leaf u finds the ports that lead to level i + 1.
 *
 * All of level i is away on this probe at once, so its nodes look free. But level i - 1 is at home:
 * a neighbour v is at level i + 1 unless that level is seen at v, or at a neighbour w of v. */
#include "../dfs/traversal.h"
#include "look.h"

#include <sys/param.h>

enum { AT_U, AT_V, AT_W };

/* Algorithm 2, lines 7-8: every port but the parent's asks for a robot, until the probe discounts
 * it. */
void bfs_determine_leaf_demand(bfs_step *step) {
    bfs_memory *me = step->me;
    step->action->port_rows = step->view->degree;
    /* On a tree, every port but the parent's leads to a new node of its own. */
    bfs_demand hoped = step->acyclic ? (bfs_demand){.valid = 1} : (bfs_demand){.unfinalized = 1};
    for (disperse_port port = 1; port <= step->view->degree; port++)
        if (port != me->parent) me->demand[port - 1] = hoped;
    if (!step->acyclic) me->role = ROLE_PROBING;
}

static bool sees_level_above(const bfs_step *step) {
    const bfs_memory *host = bfs_host(step);
    return host && host->level < step->me->level;
}

static void go(bfs_step *step, disperse_word port, disperse_word hops) {
    bfs_move(step, port);
    step->me->hops = hops;
}

static void probe_at_u(bfs_step *step) {
    bfs_memory *me = step->me;
    me->out = traversal_next_port(me->out, me->parent, step->view->degree);
    me->back = 0;
    if (me->out) {
        go(step, me->out, AT_V);
    } else {
        me->role = ROLE_HOME;
    }
}

static void probe_at_v(bfs_step *step) {
    bfs_memory *me = step->me;
    const disperse_view *view = step->view;
    disperse_port tried = me->back ? view->entry_port : 0;
    if (!me->back) me->back = view->entry_port;
    /* The root has no level above it to look for: it only learns its neighbours' degrees. */
    bool in_doubt = !bfs_is_root(me) && bfs_row(step, me->out)->unfinalized;
    disperse_port next = in_doubt ? traversal_next_port(tried, me->back, view->degree) : 0;
    go(step, next ? next : me->back, next ? AT_W : AT_U);
}

/* Algorithm 2, line 8: one move of the 2-bounded DFS. */
void bfs_probe(bfs_step *step) {
    bfs_memory *me = step->me;
    if (me->hops == AT_U) {
        probe_at_u(step);
        return;
    }
    me->d = MAX(me->d, step->view->degree);
    if (sees_level_above(step)) bfs_row(step, me->out)->unfinalized = 0;
    if (me->hops == AT_V) {
        probe_at_v(step);
    } else {
        go(step, step->view->entry_port, AT_V);
    }
}
