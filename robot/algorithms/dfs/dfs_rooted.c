/* DFS(k), Section 3 of the paper: all robots start on one node and walk a depth-first traversal as
 * one group. On each free node the highest ID settles.
 *
 * The lowest ID leads, and the others follow it asleep until it wakes one to settle. */
#include "traversal.h"

#include <sys/param.h>

typedef struct {
    disperse_word settled, treelabel;
    traversal_t marks;
} memory_t;

static const disperse_field fields[] = {
    {"settled", "no yes"},
    {"treelabel", .role = DISPERSE_GROUP},
    {"parent", .role = DISPERSE_PARENT_PORT},
    {"child"},
    {0},
};

typedef struct {
    const memory_t *settled; /* NULL on a free node */
    disperse_id lowest, highest;
    disperse_port entry_port;
} scene_t;

static scene_t look(const disperse_view *view) {
    scene_t scene = {0};
    DISPERSE_FOR_EACH_CROWD (crowd, view) {
        const memory_t *memory = crowd->memory;
        if (memory->settled) {
            scene.settled = memory;
            continue;
        }
        if (!scene.lowest) scene.lowest = crowd->lowest;
        scene.highest = MAX(scene.highest, crowd->highest);
        scene.entry_port = crowd->entry_port;
    }
    return scene;
}

static void act(const disperse_view *view, disperse_action *action) {
    memory_t *me = action->memory;
    scene_t scene = look(view);
    bool node_is_free = !scene.settled;
    traversal_t marks = node_is_free ? (traversal_t){0} : scene.settled->marks;
    disperse_port port = 0;
    if (scene.lowest) {
        port = traversal_step(&marks, node_is_free, scene.entry_port, view->degree).port;
        me->treelabel = scene.lowest;
    }

    if (me->settled || (node_is_free && view->id == scene.highest)) {
        me->settled = 1;
        me->marks = marks;
        action->status = DISPERSE_SETTLED;
        action->order.sleep = true;
        traversal_await_return(&marks, &action->order);
        return;
    }
    action->port = port;
    action->order.follow = view->id == scene.lowest ? 0 : scene.lowest;
    if (node_is_free) action->wake = (disperse_range){scene.highest, scene.highest};
}

/* The paper's Lemma says kΔ, which is too few; one more round lets the last robot settle. */
static uint64_t round_bound(const disperse_size *size) {
    return MIN(4 * size->edges + 2 - 2 * size->nodes, 4 * size->robots * size->max_degree) + 1;
}

static uint64_t memory_bound(const disperse_size *size) {
    return 4 * disperse_bits(MAX(size->robots, size->max_degree)) + 1;
}

static const disperse_algorithm dfs_rooted = {
    .name = "dfs-rooted",
    .summary = "DFS(k): one group walks a depth-first traversal",
    .model = DISPERSE_LOCAL,
    .rooted_only = true,
    .fields = fields,
    .rounds = {"min(4m−2n+2, 4kΔ) + 1", round_bound},
    .memory_bits = {"4·bits(max(k, Δ)) + 1", memory_bound},
    .act = act,
};

DISPERSE_EXPORT(dfs_rooted);
