/* Graph_Disperse_DFS, the paper's Algorithm 1. docs/pseudocode.md leads here from its lines.
 *
 * Each starting group is a component, and runs the DFS Grow. A group that meets another component's
 * settled robot broadcasts Subsume. The winner's leader then runs the DFS Collect over the nodes
 * that it won, brings the stopped robots home, and Grow resumes there.
 *
 * A component has at most one moving group. Every robot on the node works out that group's step
 * from the same view, and then plays its own part in it; so nobody writes to another's memory. */
#include "dfs.h"
#include "passengers.h"
#include "subsume.h"

#include <sys/param.h>

enum { SUBSUME };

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
    disperse_id lowest;  /* 0 if there are none */
    disperse_id guide;   /* whom the others follow: the leader, or else the lowest ID */
    disperse_word state; /* the guide's, as are the next two */
    const memory_t *memory;
    disperse_port entry_port;
} group_t;

typedef struct {
    const disperse_view *view;
    memory_t starter; /* what the robots that have not stepped yet become */
    disperse_id r_id; /* the paper's r: settled here, or settling in this round; 0 if none */
    memory_t r;
} scene_t;

/* Algorithm 1, line 1. Robots that have not stepped yet are read as they are about to initialise
 * themselves. */
static const memory_t *initialised(const scene_t *scene, const memory_t *memory) {
    return memory->state == START ? &scene->starter : memory;
}

/* Algorithm 1, lines 3-4: finds r, or the robot that becomes r. */
static scene_t look(const disperse_view *view) {
    disperse_id lowest_starter = 0, settler = 0;
    disperse_word highest_cid = 0;
    const disperse_crowd *settled = NULL;
    DISPERSE_FOR_EACH_CROWD (crowd, view) {
        const memory_t *memory = crowd->memory;
        if (memory->state == SETTLED) settled = crowd;
        if (memory->state == START && !lowest_starter) lowest_starter = crowd->lowest;
        if (state_of(memory, crowd->entry_port) > GROW) continue;
        /* On a free node, the highest ID of the growing group with the highest CID settles. */
        disperse_word cid = memory->state == START ? lowest_starter : memory->cid;
        if (cid == highest_cid ? crowd->highest < settler : cid < highest_cid) continue;
        highest_cid = cid;
        settler = crowd->highest;
    }
    memory_t starter = {GROW, .cid = lowest_starter, .cid_old = lowest_starter,
                        .tid_grow = lowest_starter};
    if (settled)
        return (scene_t){view, starter, settled->lowest, *(const memory_t *)settled->memory};
    return (scene_t){view, starter, settler, {GROW, .cid = highest_cid, .cid_old = highest_cid}};
}

static bool meets_another_cid(const disperse_view *view) {
    const memory_t *own = view->memory;
    DISPERSE_FOR_EACH_CROWD (crowd, view)
        if (((const memory_t *)crowd->memory)->cid != own->cid) return true;
    return false;
}

static group_t group_of(const scene_t *scene, disperse_word tid) {
    group_t group = {0};
    DISPERSE_FOR_EACH_CROWD (crowd, scene->view) {
        const memory_t *memory = initialised(scene, crowd->memory);
        disperse_word state = state_of(memory, crowd->entry_port);
        if (memory->tid_grow != tid || (state != GROW && state != COLLECT)) continue;
        if (group.lowest && !memory->leader) continue;
        group = (group_t){group.lowest ? group.lowest : crowd->lowest, crowd->lowest, state, memory,
                          crowd->entry_port};
    }
    return group;
}

static disperse_id lowest_grower(const scene_t *scene, disperse_word cid) {
    DISPERSE_FOR_EACH_CROWD (crowd, scene->view) {
        const memory_t *memory = initialised(scene, crowd->memory);
        if (state_of(memory, crowd->entry_port) == GROW && memory->cid == cid) return crowd->lowest;
    }
    return 0;
}

/* A range that covers the component's stopped robots on this node. */
static disperse_range stopped_robots(const disperse_view *view, disperse_word cid) {
    disperse_range stopped = {0};
    DISPERSE_FOR_EACH_CROWD (crowd, view) {
        const memory_t *memory = crowd->memory;
        if (state_of(memory, crowd->entry_port) != SUBSUMED || memory->cid != cid) continue;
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
    disperse_port port = grow(scene, group->memory->tid_grow, group->entry_port);
    if (me->state != GROW) return;
    action->port = port;
    action->order.follow = group->guide;
    if (settling && scene->view->id == group->guide)
        action->wake = (disperse_range){scene->r_id, scene->r_id};
}

/* Algorithm 1, lines 28-34, 39-46: for the robots that collect, and for those that have stopped. */
static void act_in_collect(scene_t *scene, const group_t *group, disperse_action *action) {
    memory_t *me = action->memory;
    const memory_t *x = group->memory;
    traversal_move_t move = collect(scene, x->tid_collect, group->entry_port);
    bool back_home = scene->r_id == x->home && !move.port;
    if (back_home) move.port = grow(scene, x->tid_grow, (disperse_port)x->home_port);
    if (me->state == SETTLED || (me->state == SUBSUMED && !move.backtracks)) return;

    /* The leader takes only its own component's robots: line 40 takes any, and strands some.
     * examples/dfs_as_printed.c shows that. */
    disperse_range stopped =
        move.backtracks ? stopped_robots(scene->view, x->cid) : (disperse_range){0};
    action->port = move.port;
    if (scene->view->id == group->guide)
        action->wake = back_home ? all_but_passengers(scene->view) : stopped;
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
    if (winner == me->cid) action->spares = winner;
    group_t winners = group_of(scene, winner);
    if (winners.state != GROW) winners = (group_t){0}; /* Line 10: only a grower leads. */
    /* A robot that settles in this very round still joins its group's tree. */
    if (id == scene->r_id && scene->r.state != SETTLED)
        grow(scene, me->cid, group_of(scene, me->cid).entry_port);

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
    if (state_of(view->memory, view->entry_port) > GROW || !meets_another_cid(view)) return;
    scene_t scene = look(view);
    disperse_word cid = initialised(&scene, view->memory)->cid;
    if (cid != scene.r.cid && view->id == lowest_grower(&scene, cid))
        disperse_say(voice, (disperse_broadcast){.kind = SUBSUME,
                                                 .topics = {cid, scene.r.cid},
                                                 .arguments = {cid, scene.r.cid}});
}

static void leave_order(disperse_id id, disperse_action *action) {
    const memory_t *me = action->memory;
    disperse_order *order = &action->order;
    if (order->follow == id) order->follow = 0;
    order->sleep = me->state == SETTLED || me->state == SUBSUMED;
    order->on_arrival = me->state == SETTLED;
    order->on_broadcast = true;
    order->topic = me->cid;
    action->unless_spared = order->sleep && me->cid_old == me->cid; /* A win changes nothing. */
    /* Until its component's Grow has come, either traversal may make a first visit by any port. */
    if (me->state == SETTLED && me->tid_grow == me->cid) traversal_await_return(&me->grow, order);
}

/* Algorithm 1, lines 2, 17, 35, 47: the choice by state. */
static void act(const disperse_view *view, disperse_action *action) {
    scene_t scene = look(view);
    memory_t *me = action->memory;
    if (me->state == START) *me = scene.starter;
    me->state = state_of(me, view->entry_port);

    disperse_word winner = subsume_winner(view, me->cid);
    if (view->id == scene.r_id) me->state = SETTLED;
    if (winner) {
        act_on_subsume(&scene, winner, action);
    } else {
        /* In a run from one node all have CID 1 and none speaks, so this would only cost bytes. In
         * any other run, one component doing without it costs few calls. */
        if (me->cid != 1) action->heeds = me->cid;
        group_t group = group_of(&scene, me->cid);
        if (group.state == GROW) act_in_grow(&scene, &group, action);
        if (group.state == COLLECT) act_in_collect(&scene, &group, action);
    }
    if (view->id == scene.r_id) {
        *me = scene.r;
        me->state = SETTLED;
        action->status = DISPERSE_SETTLED;
    }
    perhaps_ride(view, action);
    leave_order(view->id, action);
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

DISPERSE_EXPORT_WITH(dfs, .study = subsume_study, .takes_shortcuts = true);
