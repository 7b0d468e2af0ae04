/* Graph_Disperse_DFS, the paper's Algorithm 1. docs/pseudocode.md leads here from its lines.
 *
 * Each starting group is a component, and runs the DFS Grow. A group that meets another component's
 * settled robot broadcasts Subsume. The winner's leader then runs the DFS Collect over the nodes
 * that it won, brings the stopped robots home, and Grow resumes there.
 *
 * A component has at most one moving group. Every robot on the node works out that group's step
 * from the same view, and then plays its own part in it; so nobody writes to another's memory. */
#include "subsume.h"
#include "traversal.h"

#include <sys/param.h>

enum { START, GROW, COLLECT, SUBSUMED, SETTLED };
enum { SUBSUME };

typedef struct {
    disperse_word state, cid, cid_old, tid_grow, tid_collect;
    disperse_word leader, home;
    disperse_word home_port; /* by which the group entered home, for Grow to resume with */
    traversal_t grow, collect;
} memory_t;

static const disperse_field fields[] = {
    {"state", "start grow collect subsumed settled"},
    {"CID", .role = DISPERSE_GROUP},
    {"CID_old"},
    {"TID_Grow"},
    {"TID_Collect"},
    {"leader", "no yes"},
    {"home"},
    {"home_port"},
    {"parent", .role = DISPERSE_PARENT_PORT},
    {"child"},
    {"collect_parent"},
    {"collect_child"},
    {0},
};

static const disperse_message messages[] = {[SUBSUME] = {"Subsume", "CID r.CID"}, {0}};

/* ---- Looking ------------------------------------------------------------------------------- */

/* The moving robots on this node with one TID_Grow, which is their component's CID. */
typedef struct {
    disperse_id lowest, highest; /* 0 if there are none */
    disperse_id guide;           /* whom the others follow: the leader, or else the lowest ID */
    memory_t memory;             /* the guide's */
    disperse_port entry_port;
} group_t;

typedef struct {
    const disperse_view *view;
    disperse_id lowest_starter;
    disperse_id r_id; /* the paper's r: settled here, or settling in this round; 0 if none */
    memory_t r;
} scene_t;

/* Algorithm 1, line 1. Robots that have not stepped yet are read as they are about to initialise
 * themselves. */
static memory_t initialised(const scene_t *scene, const memory_t *memory) {
    if (memory->state != START) return *memory;
    disperse_word lowest = scene->lowest_starter;
    return (memory_t){.state = GROW, .cid = lowest, .cid_old = lowest, .tid_grow = lowest};
}

/* Algorithm 1, lines 3-4: finds r, or the robot that becomes r. */
static scene_t look(const disperse_view *view) {
    scene_t scene = {.view = view};
    DISPERSE_FOR_EACH_CROWD (crowd, view) {
        if (!scene.lowest_starter && ((const memory_t *)crowd->memory)->state == START)
            scene.lowest_starter = crowd->lowest;
        memory_t memory = initialised(&scene, crowd->memory);
        if (memory.state == SETTLED) {
            scene.r_id = crowd->lowest;
            scene.r = memory;
        } else if (memory.state == GROW && scene.r.state != SETTLED &&
                   (memory.cid == scene.r.cid ? crowd->highest > scene.r_id
                                              : memory.cid > scene.r.cid)) {
            /* On a free node, the highest ID of the growing group with the highest CID settles. */
            scene.r_id = crowd->highest;
            scene.r = (memory_t){.state = GROW, .cid = memory.cid, .cid_old = memory.cid};
        }
    }
    return scene;
}

static group_t group_of(const scene_t *scene, disperse_word tid) {
    group_t group = {0};
    DISPERSE_FOR_EACH_CROWD (crowd, scene->view) {
        memory_t memory = initialised(scene, crowd->memory);
        if (memory.tid_grow != tid || (memory.state != GROW && memory.state != COLLECT)) continue;
        if (!group.lowest || memory.leader) {
            group.guide = crowd->lowest;
            group.memory = memory;
            group.entry_port = crowd->entry_port;
        }
        if (!group.lowest) group.lowest = crowd->lowest;
        group.highest = MAX(group.highest, crowd->highest);
    }
    return group;
}

static disperse_id lowest_grower(const scene_t *scene, disperse_word cid) {
    DISPERSE_FOR_EACH_CROWD (crowd, scene->view) {
        memory_t memory = initialised(scene, crowd->memory);
        if (memory.state == GROW && memory.cid == cid) return crowd->lowest;
    }
    return 0;
}

/* A range that covers the component's stopped robots on this node. */
static disperse_range stopped_robots(const disperse_view *view, disperse_word cid) {
    disperse_range stopped = {0};
    DISPERSE_FOR_EACH_CROWD (crowd, view) {
        const memory_t *memory = crowd->memory;
        if (memory->state != SUBSUMED || memory->cid != cid) continue;
        if (!stopped.first) stopped.first = crowd->lowest;
        stopped.last = MAX(stopped.last, crowd->highest);
    }
    return stopped;
}

/* ---- The two traversals, which leave their marks in r ---------------------------------------- */

static disperse_port grow(scene_t *scene, disperse_word tid_grow, disperse_port entry_port) {
    bool first_visit = scene->r.tid_grow != tid_grow;
    scene->r.tid_grow = tid_grow;
    return traversal_step(&scene->r.grow, first_visit, entry_port, scene->view->degree).port;
}

/* Algorithm 1, lines 24-27. */
static traversal_move_t collect(scene_t *scene, disperse_word tid_collect,
                                disperse_port entry_port) {
    memory_t *r = &scene->r;
    /* Free nodes, other components' and those that were the leader's before are not searched. */
    if (r->state != SETTLED || r->cid != tid_collect || r->cid == r->cid_old)
        return (traversal_move_t){entry_port, true};
    bool first_visit = r->tid_collect != tid_collect;
    r->tid_collect = tid_collect;
    return traversal_step(&r->collect, first_visit, entry_port, scene->view->degree);
}

/* ---- A robot's part, where its component is not in the Subsume graph ------------------------- */

/* Algorithm 1, lines 15-16. */
static void act_in_grow(scene_t *scene, const group_t *group, disperse_action *action) {
    memory_t *me = action->memory;
    bool settling = scene->r.state != SETTLED;
    disperse_port port = grow(scene, group->memory.tid_grow, group->entry_port);
    if (me->state != GROW) return;
    action->port = port;
    action->order.follow = group->guide;
    if (settling) action->wake = (disperse_range){scene->r_id, scene->r_id};
}

/* Algorithm 1, lines 28-34, 39-46: for the robots that collect, and for those that have stopped. */
static void act_in_collect(scene_t *scene, const group_t *group, disperse_action *action) {
    memory_t *me = action->memory;
    const memory_t *x = &group->memory;
    traversal_move_t move = collect(scene, x->tid_collect, group->entry_port);
    bool back_home = scene->r_id == x->home && !move.port;
    if (back_home) move.port = grow(scene, x->tid_grow, (disperse_port)x->home_port);
    if (me->state == SETTLED || (me->state == SUBSUMED && !move.backtracks)) return;

    /* The leader takes only its own component's robots: line 40 takes any, and strands some.
     * examples/dfs_as_printed.c shows that. */
    disperse_range stopped =
        move.backtracks ? stopped_robots(scene->view, x->cid) : (disperse_range){0};
    action->port = move.port;
    if (scene->view->id == group->guide) action->wake = back_home ? DISPERSE_EVERYONE : stopped;
    *me = (memory_t){.state = back_home ? GROW : COLLECT,
                     .cid = x->cid,
                     .cid_old = me->cid_old,
                     .tid_grow = x->tid_grow,
                     .tid_collect = back_home ? 0 : x->tid_collect};
    if (back_home) {
        action->order.follow = stopped.first ? MIN(stopped.first, group->lowest) : group->lowest;
    } else if (scene->view->id == group->guide) {
        *me = *x;
    } else {
        action->order.follow = group->guide;
    }
}

/* ---- A robot's part, where its component is in the Subsume graph ----------------------------- */

/* Algorithm 1, lines 8-14, 19-23, 37-38, 49-50: all take the CID, and all but its leader stop. */
static void act_on_subsume(scene_t *scene, disperse_word winner, disperse_action *action) {
    memory_t *me = action->memory;
    disperse_id id = scene->view->id;
    group_t own = group_of(scene, me->cid), winners = group_of(scene, winner);
    if (winners.memory.state != GROW) winners = (group_t){0}; /* Line 10: only a grower leads. */
    /* A robot that settles in this very round still joins its group's tree. */
    if (id == scene->r_id && scene->r.state != SETTLED)
        grow(scene, own.memory.tid_grow, own.entry_port);

    memory_t *r = &scene->r;
    r->state = SETTLED;
    r->cid_old = r->cid;
    r->cid = winner;
    /* The winner's group stands on the node whose robot it named; that node is its home. */
    disperse_port port = winners.lowest ? collect(scene, winner, 0).port : 0;
    if (id == scene->r_id) return;

    *me =
        (memory_t){.state = SUBSUMED, .cid = winner, .cid_old = me->cid, .tid_grow = me->tid_grow};
    if (id != winners.lowest) return;
    me->state = COLLECT;
    me->leader = 1;
    me->home = scene->r_id;
    me->home_port = winners.entry_port;
    me->tid_collect = me->tid_grow;
    action->port = port;
}

/* ---- The round ------------------------------------------------------------------------------- */

/* Algorithm 1, lines 5-6: the lowest growing robot of each CID but r's says Subsume. */
static void speak(const disperse_view *view, disperse_voice *voice) {
    if (((const memory_t *)view->memory)->state > GROW) return;
    scene_t scene = look(view);
    disperse_word cid = initialised(&scene, view->memory).cid;
    if (cid != scene.r.cid && view->id == lowest_grower(&scene, cid))
        disperse_say(voice, (disperse_broadcast){.kind = SUBSUME,
                                                 .topics = {cid, scene.r.cid},
                                                 .arguments = {cid, scene.r.cid}});
}

static void leave_order(const memory_t *me, disperse_id id, disperse_order *order) {
    if (order->follow == id) order->follow = 0;
    order->sleep = me->state == SETTLED || me->state == SUBSUMED;
    order->on_arrival = me->state == SETTLED;
    order->on_broadcast = true;
    order->topic = me->cid;
    /* Until its component's Grow has come, either traversal may make a first visit by any port. */
    if (me->state == SETTLED && me->tid_grow == me->cid) traversal_await_return(&me->grow, order);
}

/* Algorithm 1, lines 2, 17, 35, 47: the choice by state. */
static void act(const disperse_view *view, disperse_action *action) {
    scene_t scene = look(view);
    memory_t *me = action->memory;
    *me = initialised(&scene, me);

    disperse_word winner = subsume_winner(view->heard, view->heard_count, me->cid);
    if (view->id == scene.r_id) me->state = SETTLED;
    if (winner) {
        act_on_subsume(&scene, winner, action);
    } else {
        group_t group = group_of(&scene, me->cid);
        if (group.memory.state == GROW) act_in_grow(&scene, &group, action);
        if (group.memory.state == COLLECT) act_in_collect(&scene, &group, action);
    }
    if (view->id == scene.r_id) {
        *me = scene.r;
        me->state = SETTLED;
        action->status = DISPERSE_SETTLED;
    }
    leave_order(me, view->id, &action->order);
}

static uint64_t round_bound(const disperse_size *size) {
    return MAX(1, 8 * MIN(size->edges, size->robots * size->max_degree));
}

static uint64_t memory_bound(const disperse_size *size) {
    return 9 * disperse_bits(MAX(size->robots, size->max_degree)) + 6;
}

static const disperse_algorithm dfs = {
    .name = "dfs",
    .summary = "Graph_Disperse_DFS: parallel traversals that grow, subsume and collect",
    .model = DISPERSE_GLOBAL,
    .takes_newcomers = true,
    .fields = fields,
    .messages = messages,
    .rounds = {"8·min(m, kΔ)", round_bound},
    .memory_bits = {"9·bits(max(k, Δ)) + 6", memory_bound},
    .speak = speak,
    .act = act,
};

DISPERSE_EXPORT(dfs);
