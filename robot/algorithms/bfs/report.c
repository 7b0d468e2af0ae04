/* The leaves' demand climbs to the root, a level a round, with the greatest degree seen.
 * The children of a member all report in one round; one that is silent has no demand. */
#include "look.h"

#include <string.h>

#include <sys/param.h>

bfs_demand bfs_total_demand(const bfs_memory *member, uint32_t port_rows) {
    bfs_demand total = {0};
    for (uint32_t row = 0; row < port_rows; row++) {
        total.unfinalized += member->demand[row].unfinalized;
        total.valid += member->demand[row].valid;
    }
    return total;
}

static void forget_demand(bfs_step *step) {
    memset(step->me->demand, 0, step->action->port_rows * sizeof(bfs_demand));
}

static void note_child(bfs_step *step, disperse_word port, bfs_demand demand, disperse_word d) {
    *bfs_row(step, port) = demand;
    step->me->d = MAX(step->me->d, d);
}

/* ---- The local model: a member walks to its parent, and brings the next command back --------- */

/* Algorithm 2, lines 14, 28, with the children here in place of B1. */
void bfs_read_children(bfs_step *step) {
    if (bfs_is_leaf(step->me)) return;
    forget_demand(step);
    DISPERSE_FOR_EACH_CROWD (crowd, step->view) {
        const bfs_memory *child = bfs_mate(step, crowd, ROLE_REPORTING);
        if (!child) continue;
        note_child(step, child->parent_exit, bfs_total_demand(child, crowd->port_rows), child->d);
    }
}

/* Algorithm 2, lines 13, 15, 27, 29, with a walk in place of B1. */
void bfs_visit_parent(bfs_step *step) {
    bfs_memory *me = step->me;
    me->role = ROLE_REPORTING;
    me->due = step->view->round + 2 * me->level; /* the report's way up, the command's way down */
    bfs_move(step, me->parent);
}

/* It is home just as the first travellers of the new command arrive. */
void bfs_return_from_parent(bfs_step *step) {
    bfs_memory *me = step->me;
    const bfs_memory *parent = bfs_host(step);
    if (!parent) return;
    me->role = ROLE_HOME;
    me->d = parent->d;
    bfs_obey(step, (bfs_command)parent->command, parent->start);
    bfs_move(step, me->parent_exit);
}

/* ---- The global model: B1 -------------------------------------------------------------------- */

/* Algorithm 2, lines 13, 15, 27, 29. */
void bfs_say_b1(const disperse_view *view, disperse_voice *voice) {
    const bfs_memory *me = view->memory;
    bfs_demand total = bfs_total_demand(me, view->port_rows);
    disperse_say(voice, (disperse_broadcast){
                            .kind = MESSAGE_B1,
                            .to = (disperse_id)me->parent_id,
                            .arguments = {me->parent_exit, total.unfinalized, total.valid, me->d},
                        });
}

/* Algorithm 2, lines 14, 28. Members between the root and the leaves keep no timetable: they pass
 * on what they hear. */
void bfs_hear_b1(bfs_step *step) {
    const disperse_view *view = step->view;
    forget_demand(step);
    for (size_t at = bfs_first_addressed(view); at < view->heard_count; at++) {
        const disperse_word *b1 = view->heard[at].arguments;
        note_child(step, b1[0], (bfs_demand){b1[1], b1[2]}, b1[3]);
    }
    step->me->due = view->round + 1;
}
