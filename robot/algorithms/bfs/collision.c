/* Collision processing, the paper's Algorithm 3. Two trees collide when they hold one node.
 *
 * Each root works out the same winners from the Collide messages. A loser's root says SUBSUME in
 * round X, and names its border: the member whose node the winner holds too. Then, in a loser of
 * depth L, with H the path from the root to the border:
 *
 *   from X + 1      B2 climbs H, a level a round, and marks it
 *   X + 1 + L - j   level j leaves for the parent, unless on H, and takes along whoever has come
 *   X + 1 + L + j   level j of H leaves for the border likewise
 *
 * At the border all join the winner and climb to its root. Winners never give up a node. */
#include "collision_graph.h"
#include "look.h"

#include <stdlib.h>

/* Algorithm 2, line 35. Collide names the node by one member there, the host. A member that held
 * the node before this phase may be asleep, so it is the host if there is one; otherwise the lowest
 * ID is. */
void bfs_say_collide(const disperse_view *view, disperse_voice *voice) {
    const disperse_crowd *host = view->crowds;
    DISPERSE_FOR_EACH_CROWD (crowd, view) {
        const bfs_memory *other = crowd->memory;
        if (bfs_is_member(other) && other->duty != DUTY_COLLIDE) host = crowd;
    }
    if (host->lowest == view->id) return;
    const bfs_memory *me = view->memory, *other = host->memory;
    disperse_say(voice, (disperse_broadcast){
                            .kind = MESSAGE_COLLIDE,
                            .topics = {TOPIC_ROOTS},
                            .arguments = {me->tree, me->depth, view->id, other->tree, other->depth,
                                          host->lowest},
                        });
}

/* Algorithm 3, line 1. Nothing but Collide is said in this round, unless an adversary has broken
 * the timetable. Then the root has to judge by itself what it hears. */
void bfs_judge_collisions(bfs_step *step) {
    bfs_memory *me = step->me;
    const disperse_view *view = step->view;
    const bfs_findings *findings = view->findings;
    bfs_findings *own = NULL;
    if (!findings || findings->judged != view->heard_count)
        findings = own = bfs_judge(view->heard, view->heard_count);
    bfs_verdict verdict = bfs_verdict_on(findings, me->tree);
    me->winner = verdict.winner;
    me->border = verdict.border;
    uint64_t x = view->round + 1;
    if (verdict.winner) {
        bfs_set_duty(me, DUTY_SUBSUME, x);
    } else {
        bfs_set_duty(me, DUTY_BEGIN, x + 1 + 3 * findings->greatest_depth);
    }
    free(own);
}

/* Algorithm 3, line 2. `out` is the port towards the border, or 0 at the border itself. */
static void join_path_h(bfs_step *step, disperse_word out) {
    bfs_memory *me = step->me;
    me->out = out;
    me->due += 2 * me->level;
    if (!bfs_is_root(me)) bfs_set_duty(me, DUTY_B2, step->view->round + 1);
}

/* Algorithm 3, line 2: each member of a loser learns when to leave. */
void bfs_hear_subsume(bfs_step *step, disperse_word winner, disperse_word border) {
    bfs_memory *me = step->me;
    me->role = ROLE_SUBSUMED;
    me->winner = winner;
    me->out = me->parent;
    me->due = step->view->round + 1 + me->depth - me->level;
    if (border == step->view->id) join_path_h(step, 0);
}

void bfs_hear_b2(bfs_step *step, disperse_word port) {
    join_path_h(step, port);
}

/* Algorithm 3, line 2: one move on the way to the winner. */
void bfs_leave_with(bfs_step *step, const disperse_crowd *crowd) {
    const bfs_memory *member = crowd->memory;
    bool is_member = crowd->lowest == step->view->id, leaves = member->due == step->view->round;
    /* The root's spares follow nobody yet, and at the border all change their tree. */
    if (is_member && (bfs_is_root(member) || !member->out))
        bfs_wake(step, bfs_ids(step, ROLE_SPARE));
    if (leaves && !member->out) {
        step->me->tree = member->winner;
        bfs_climb(step);
        return;
    }
    bfs_become(step, ROLE_SPARE, member->tree);
    if (leaves) bfs_move(step, member->out);
    if (!is_member) step->action->order.follow = crowd->lowest;
}
