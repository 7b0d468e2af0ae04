/* Parallel DFS in the local model: the O(mk) row of the paper's Table 1.
 *
 * Each starting group walks DFS(k) under a label, at first its lowest ID, and leaves a robot on
 * each free node. Where labels meet, the lowest wins. A settled robot takes it and joins that tree.
 * A group takes it and goes on with that traversal, from this node's first port.
 *
 * So several groups may walk one traversal, one behind another. For that the settled robot keeps
 * only `parent`, and the leader of each group remembers whether it is backtracking. A group that
 * keeps its label to the traversal's end has seen every node; and it can lose only k - 1 times.
 * None of that needs the groups to start together, so a newcomer is one more group.
 *
 * Groups that come back to a node together go the same way from then on, and so become one. */
#include "traversal.h"

#include <sys/param.h>

enum { START, FORWARD, BACKTRACK, FOLLOW, SETTLED };

typedef struct {
    disperse_word state, treelabel, leader, parent;
} memory_t;

static const disperse_field fields[] = {
    {"state", "start forward backtrack follow settled"},
    {"treelabel", .role = DISPERSE_GROUP},
    {"leader"},
    {"parent", .role = DISPERSE_PARENT_PORT},
    {0},
};

typedef struct {
    disperse_id r_id; /* settled here, or settling in this round */
    memory_t r;       /* as it will be after this round */
    bool first_visit; /* of r's traversal */
    disperse_id lowest_starter;
} scene_t;

static scene_t look(const disperse_view *view) {
    disperse_id highest = 0, settled = 0, lowest_starter = 0;
    memory_t r = {0}, claim = {.state = SETTLED, .treelabel = UINT64_MAX};
    DISPERSE_FOR_EACH_CROWD (crowd, view) {
        const memory_t *other = crowd->memory;
        if (other->state == START && !lowest_starter) lowest_starter = crowd->lowest;
        disperse_word label = other->state == START ? lowest_starter : other->treelabel;
        highest = MAX(highest, crowd->highest);
        if (other->state == SETTLED) {
            settled = crowd->lowest;
            r = *other;
        } else if (label < claim.treelabel) {
            claim.treelabel = label;
            claim.parent = crowd->entry_port;
        }
    }
    bool first_visit = !settled || claim.treelabel < r.treelabel;
    return (scene_t){settled ? settled : highest, first_visit ? claim : r, first_visit,
                     lowest_starter};
}

static traversal_move_t next_move(const disperse_view *view, const scene_t *scene,
                                  const memory_t *leader) {
    traversal_t marks = {.parent = scene->r.parent};
    disperse_port entry_port = view->entry_port;
    if (leader->treelabel == scene->r.treelabel) {
        if (leader->state == BACKTRACK) {
            marks.child = entry_port;
        } else if (entry_port != marks.parent) {
            return (traversal_move_t){entry_port, true}; /* It came forward and closed a cycle. */
        }
    }
    return traversal_advance(&marks, view->degree);
}

/* The lowest leader that has backtracked along with this one, who may be itself. */
static disperse_id lowest_companion(const disperse_view *view, const disperse_crowd *leader) {
    const memory_t *own = leader->memory;
    DISPERSE_FOR_EACH_CROWD (crowd, view) {
        const memory_t *other = crowd->memory;
        if (crowd->entry_port == leader->entry_port && other->state == BACKTRACK &&
            other->treelabel == own->treelabel)
            return crowd->lowest;
    }
    return leader->lowest;
}

/* A range that covers the stepping robot's followers. */
static disperse_range own_followers(const disperse_view *view) {
    disperse_range followers = {0};
    DISPERSE_FOR_EACH_CROWD (crowd, view) {
        const memory_t *other = crowd->memory;
        if (other->state != FOLLOW || other->leader != view->id) continue;
        if (!followers.first) followers.first = crowd->lowest;
        followers.last = MAX(followers.last, crowd->highest);
    }
    return followers;
}

static void act(const disperse_view *view, disperse_action *action) {
    memory_t *me = action->memory;
    scene_t scene = look(view);
    if (view->id == scene.r_id) {
        *me = scene.r;
        action->status = DISPERSE_SETTLED;
        action->order.sleep = true;
        return;
    }
    if (me->state == START) me->leader = scene.lowest_starter;
    /* If a leader is ever lost or left behind, each of its followers walks on alone. */
    if (!disperse_find(view, (disperse_id)me->leader)) me->leader = view->id;
    const disperse_crowd *leading = disperse_find(view, (disperse_id)me->leader);
    const memory_t *leader = leading->memory;
    traversal_move_t move = next_move(view, &scene, leader);
    action->port = move.port;
    bool has_led = view->id == me->leader;
    if (leader->state == BACKTRACK && !view->no_shortcuts)
        me->leader = lowest_companion(view, leading);
    if (view->id == me->leader) {
        me->state = move.backtracks ? BACKTRACK : FORWARD;
        if (scene.first_visit) action->wake = (disperse_range){scene.r_id, scene.r_id};
    } else {
        me->state = FOLLOW;
        action->order.follow = (disperse_id)me->leader;
    }
    if (has_led && (me->state == FOLLOW || me->treelabel != scene.r.treelabel))
        action->wake = own_followers(view);
    me->treelabel = scene.r.treelabel;
}

static uint64_t round_bound(const disperse_size *size) {
    return size->robots * (4 * size->edges + 2 - 2 * size->nodes) + 1;
}

static uint64_t memory_bound(const disperse_size *size) {
    return 3 * disperse_bits(MAX(size->robots, size->max_degree)) + 4;
}

static const disperse_algorithm dfs_local = {
    .name = "dfs-local",
    .summary = "parallel traversals with no broadcast: the lowest label wins",
    .model = DISPERSE_LOCAL,
    .takes_newcomers = true,
    .fields = fields,
    .rounds = {"k(4m−2n+2) + 1", round_bound},
    .memory_bits = {"3·bits(max(k, Δ)) + 4", memory_bound},
    .act = act,
};

DISPERSE_EXPORT_WITH(dfs_local, .takes_shortcuts = true);
