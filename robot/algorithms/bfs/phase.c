/* The phases of the general case. In each, every tree with spares tries to add a level.
 *
 *   round    who says what
 *   G        Grow, each root with spares. All roots count them; if there is none, Halt follows.
 *   ...      B1, members to their parents; Explore, a root to its leaves
 *            Settle, a root to all roots, which count it off and note when its settlers arrive
 *   E        Synchronize, each root that grew to its members, as the last settlers arrive
 *   E + 1    Collide, members that share a node
 *   E + 2    Grow again; or SUBSUME, each losing root, and collision.c takes over */
#include "collision_graph.h"
#include "look.h"

#include <sys/param.h>

/* ---- Speaking -------------------------------------------------------------------------------- */

static void say_command(const bfs_memory *root, disperse_voice *voice) {
    disperse_word leaves = bfs_leaves_topic(root->tree);
    switch (root->command) {
    case COMMAND_DETERMINE:
    case COMMAND_RECOUNT:
        disperse_say(voice, (disperse_broadcast){
                                .kind = MESSAGE_GROW,
                                .topics = {leaves, TOPIC_ROOTS},
                                .arguments = {root->i, root->d, root->command == COMMAND_DETERMINE},
                            });
        break;
    case COMMAND_EXPLORE:
        disperse_say(voice, (disperse_broadcast){.kind = MESSAGE_EXPLORE,
                                                 .topics = {leaves},
                                                 .arguments = {root->i, root->d}});
        break;
    default:
        disperse_say(voice, (disperse_broadcast){.kind = MESSAGE_SETTLE,
                                                 .topics = {TOPIC_ROOTS},
                                                 .arguments = {root->i}});
    }
}

static void say_to_members(const bfs_memory *root, disperse_voice *voice,
                           disperse_broadcast broadcast) {
    broadcast.topics[0] = bfs_leaves_topic(root->tree);
    broadcast.topics[1] = bfs_others_topic(root->tree);
    disperse_say(voice, broadcast);
}

/* Algorithm 3, line 3 is in Synchronize, which raises i only if the level is full. */
static void say_duty(const disperse_view *view, disperse_voice *voice) {
    const bfs_memory *me = view->memory;
    switch (me->duty) {
    case DUTY_SYNCHRONIZE:
        if (me->command == COMMAND_NONE) break;
        say_to_members(me, voice,
                       (disperse_broadcast){.kind = MESSAGE_SYNCHRONIZE,
                                            .arguments = {me->i + 1, me->i + me->full}});
        break;
    case DUTY_COLLIDE:
        bfs_say_collide(view, voice);
        break;
    case DUTY_SUBSUME:
        say_to_members(me, voice,
                       (disperse_broadcast){.kind = MESSAGE_SUBSUME,
                                            .arguments = {me->winner, me->tree, me->border}});
        break;
    case DUTY_B2:
        disperse_say(voice, (disperse_broadcast){.kind = MESSAGE_B2,
                                                 .to = (disperse_id)me->parent_id,
                                                 .arguments = {me->parent_exit}});
        break;
    case DUTY_HALT:
        say_to_members(me, voice, (disperse_broadcast){.kind = MESSAGE_HALT});
        break;
    default:
        break;
    }
}

void bfs_speak(const disperse_view *view, disperse_voice *voice) {
    const bfs_memory *me = view->memory;
    if (!bfs_is_member(me)) return;
    if (me->duty_due == view->round) say_duty(view, voice);
    if (bfs_is_root(me)) {
        if (me->start == view->round) say_command(me, voice);
    } else if (me->role == ROLE_HOME && me->due == view->round) {
        bfs_say_b1(view, voice);
    }
}

/* ---- Roots wait for each other --------------------------------------------------------------- */

void *bfs_study(const disperse_broadcast *heard, size_t count) {
    bfs_findings *findings = bfs_judge(heard, heard->kind == MESSAGE_COLLIDE ? count : 0);
    for (size_t at = 0; at < count; at++) {
        if (heard[at].kind != MESSAGE_SETTLE) continue;
        findings->settling++;
        findings->deepest_settling = MAX(findings->deepest_settling, heard[at].arguments[0]);
    }
    return findings;
}

/* Algorithm 2, lines 3-6, and Algorithm 3, line 3: the next turn of the main loop. */
void bfs_begin_phase(bfs_step *step, bool has_spares) {
    uint64_t next = step->view->round + 1;
    bfs_set_duty(step->me, DUTY_COUNT, next);
    if (has_spares) bfs_obey(step, step->me->full ? COMMAND_DETERMINE : COMMAND_RECOUNT, next);
}

/* Nothing but Grow is said in this round. */
static void count_growing_trees(bfs_step *step) {
    step->me->growing = step->view->heard_count;
    if (step->me->growing) {
        bfs_set_duty(step->me, DUTY_WAIT, 0);
    } else {
        bfs_set_duty(step->me, DUTY_HALT, step->view->round + 1);
    }
}

static void count_off_settling_trees(bfs_step *step) {
    bfs_memory *me = step->me;
    const bfs_findings *findings = step->view->findings;
    if (findings && findings->settling) {
        me->growing -= findings->settling;
        me->phase_end = MAX(me->phase_end, step->view->round + findings->deepest_settling + 1);
    }
    if (!me->growing) bfs_set_duty(me, DUTY_SYNCHRONIZE, me->phase_end);
}

static void do_duty(bfs_step *step) {
    bfs_duty duty = (bfs_duty)step->me->duty;
    bfs_set_duty(step->me, DUTY_NONE, 0);
    if (duty == DUTY_COUNT) {
        count_growing_trees(step);
    } else if (duty == DUTY_SYNCHRONIZE) {
        bfs_set_duty(step->me, DUTY_JUDGE, step->view->round + 1);
    } else if (duty == DUTY_JUDGE && step->view->heard_count) {
        bfs_judge_collisions(step);
    } else if (duty == DUTY_JUDGE || duty == DUTY_BEGIN) {
        bfs_begin_phase(step, bfs_first(step, ROLE_SPARE) || bfs_first(step, ROLE_CLIMBER));
    }
}

/* ---- Members hear their root ----------------------------------------------------------------- */

static void hear_command(bfs_step *step, bfs_command command, disperse_word d) {
    if (bfs_is_root(step->me) || !bfs_is_leaf(step->me)) return;
    step->me->d = d;
    bfs_obey(step, command, step->view->round);
}

static void hear_synchronize(bfs_step *step, disperse_word depth, disperse_word i) {
    bfs_memory *me = step->me;
    me->depth = depth;
    me->i = i;
    me->command = COMMAND_NONE;
    me->due = 0;
    /* Every member is at home now, and spares are only at roots. */
    if (!bfs_is_root(me) && step->view->robot_count > 1)
        bfs_set_duty(me, DUTY_COLLIDE, step->view->round + 1);
}

static void hear_root(bfs_step *step, const disperse_broadcast *said) {
    const disperse_word *arguments = said->arguments;
    switch (said->kind) {
    case MESSAGE_GROW:
        hear_command(step, arguments[2] ? COMMAND_DETERMINE : COMMAND_RECOUNT, arguments[1]);
        break;
    case MESSAGE_EXPLORE:
        hear_command(step, COMMAND_EXPLORE, arguments[1]);
        break;
    case MESSAGE_SYNCHRONIZE:
        hear_synchronize(step, arguments[0], arguments[1]);
        break;
    case MESSAGE_SUBSUME:
        bfs_hear_subsume(step, arguments[0], arguments[2]);
        break;
    case MESSAGE_HALT:
        step->action->status = DISPERSE_SETTLED;
        break;
    default:
        break;
    }
}

void bfs_listen(bfs_step *step) {
    const disperse_view *view = step->view;
    if (step->me->duty == DUTY_WAIT) count_off_settling_trees(step);
    if (step->me->duty_due == view->round) do_duty(step);

    const disperse_broadcast *said = bfs_root_says(step);
    if (said) hear_root(step, said);

    size_t addressed = bfs_first_addressed(view);
    if (addressed == view->heard_count) return;
    if (view->heard[addressed].kind == MESSAGE_B1) {
        bfs_hear_b1(step);
    } else {
        bfs_hear_b2(step, view->heard[addressed].arguments[0]);
    }
}
