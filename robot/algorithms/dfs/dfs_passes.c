/* The O(min(m, kΔ) log k) row of the paper's Table 1. It is our reconstruction, after Kshemkalyani,
 * Molla and Sharma, "Fast Dispersion of Mobile Robots on Arbitrary Graphs".
 *
 * A pass has three stages of equal length. As each begins, the walkers on a node form a group,
 * labelled by their lowest ID, and all the hosts' marks become old.
 *
 *   SPREAD   Each group walks DFS(k), and stops on a node that a lower label has marked.
 *   SURVEY   The same among the hosts alone: nobody settles, and a group turns back on a free node.
 *   CLIMB    Walkers climb the parent ports that the survey left, and so gather.
 *
 * A pass that is long enough halves the number of groups. Robots are not told how long that is, so
 * level j = 1, 2, ... has j passes, with stages of 2^j rounds.
 *
 * A group's lowest ID leads it, and wakes a follower or a host only when it has to change. */
#include "traversal.h"

#include <string.h>
#include <sys/param.h>

enum { START, LEAD, STOPPED, FOLLOW, SETTLED };

typedef struct {
    disperse_word state, label;
    disperse_word stamp; /* a host's: the first round of the stage that last marked it */
    traversal_t marks;
} memory_t;

static const disperse_field fields[] = {
    {"state", "start lead stopped follow settled"},
    {"label", .role = DISPERSE_GROUP},
    {"stamp"},
    {"parent", .role = DISPERSE_PARENT_PORT},
    {"child"},
    {0},
};

typedef struct {
    enum { SPREAD, SURVEY, CLIMB, STAGES } kind;
    uint64_t start, length;
} stage_t;

static stage_t stage_of(uint64_t round) {
    uint64_t start = 1, length = 2;
    for (uint64_t level = 1; (round - start) / length >= level * STAGES; level++) {
        start += level * STAGES * length;
        length *= 2;
    }
    uint64_t index = (round - start) / length;
    return (stage_t){index % STAGES, start + index * length, length};
}

typedef struct {
    stage_t stage;
    bool regrouping;          /* the stage begins */
    disperse_id host_id;      /* settled here, or settling in this round; 0 if there is none */
    memory_t host;            /* as it will be after this round */
    disperse_id lowest;       /* the lowest label that is moving here; 0 if there is none */
    disperse_port entry_port; /* of that group */
    disperse_port port;       /* by which that group leaves; 0 if it stops */
    disperse_range changed;   /* the sleepers whose memory this round changes */
} scene_t;

static scene_t look(const disperse_view *view) {
    scene_t scene = {stage_of(view->round)};
    scene.regrouping = view->round == scene.stage.start;
    disperse_id highest = 0;
    DISPERSE_FOR_EACH_CROWD (crowd, view) {
        const memory_t *other = crowd->memory;
        if (other->state == SETTLED) {
            scene.host_id = crowd->lowest;
            scene.host = *other;
            continue;
        }
        highest = MAX(highest, crowd->highest);
        if (!scene.lowest && (scene.regrouping || other->state == LEAD)) {
            scene.lowest = crowd->lowest;
            scene.entry_port = scene.regrouping ? 0 : crowd->entry_port;
        }
        if (scene.regrouping && other->label != scene.lowest) scene.changed = DISPERSE_EVERYONE;
    }
    if (!scene.host_id && scene.stage.kind == SPREAD) scene.host_id = highest;
    return scene;
}

/* Takes the lowest group's step, unless the host has a fresh mark of a label that is lower yet. */
static void traverse(const disperse_view *view, scene_t *scene) {
    memory_t *host = &scene->host, before = *host;
    bool first_visit = host->stamp != scene->stage.start || host->label > scene->lowest;
    if (first_visit) *host = (memory_t){SETTLED, scene->lowest, scene->stage.start};
    if (host->label == scene->lowest)
        scene->port =
            traversal_step(&host->marks, first_visit, scene->entry_port, view->degree).port;
    if (!scene->changed.last && memcmp(host, &before, sizeof before) != 0)
        scene->changed = (disperse_range){scene->host_id, scene->host_id};
}

/* The port that the stepping walker's group takes, or 0 if it stops until the next stage. */
static disperse_port own_port(const disperse_view *view, const scene_t *scene,
                              disperse_word label) {
    const stage_t *stage = &scene->stage;
    if (stage->kind == CLIMB)
        return scene->host.stamp == stage->start - stage->length
                   ? (disperse_port)scene->host.marks.parent
                   : 0;
    if (!scene->host_id) return scene->regrouping ? 0 : view->entry_port;
    return label == scene->lowest ? scene->port : 0;
}

static void act(const disperse_view *view, disperse_action *action) {
    memory_t *me = action->memory;
    scene_t scene = look(view);
    if (scene.host_id && scene.lowest && scene.stage.kind != CLIMB) traverse(view, &scene);
    if (view->id == scene.host_id) {
        *me = scene.host;
        action->status = DISPERSE_SETTLED;
        action->order.sleep = true;
        return;
    }
    if (scene.regrouping) me->label = scene.lowest;
    action->port = own_port(view, &scene, me->label);
    if (view->id != me->label) {
        me->state = FOLLOW;
        action->order.follow = (disperse_id)me->label;
        return;
    }
    me->state = action->port ? LEAD : STOPPED;
    action->wake = scene.changed;
    if (me->state == STOPPED)
        action->order =
            (disperse_order){.sleep = true, .until = scene.stage.start + scene.stage.length};
}

/* The rounds of levels 1 to J, where a stage of level J outlasts a whole traversal. */
static uint64_t round_bound(const disperse_size *size) {
    uint64_t last_level = disperse_bits(
        MIN(4 * size->edges + 2 - 2 * size->nodes, 2 * size->robots * size->max_degree));
    return (6 * (last_level - 1) << last_level) + 6;
}

static uint64_t memory_bound(const disperse_size *size) {
    return 2 * disperse_bits(size->robots) + 2 * disperse_bits(size->max_degree) +
           disperse_bits(round_bound(size)) + 3;
}

static const disperse_algorithm dfs_passes = {
    .name = "dfs-passes",
    .summary = "after Kshemkalyani, Molla and Sharma: timed passes that halve the number of groups",
    .model = DISPERSE_LOCAL,
    .fields = fields,
    .rounds = {"6(J−1)·2^J + 6, J = bits(min(4m−2n+2, 2kΔ))", round_bound},
    .memory_bits = {"2·bits(k) + 2·bits(Δ) + bits(R) + 3", memory_bound},
    .act = act,
};

DISPERSE_EXPORT(dfs_passes);
