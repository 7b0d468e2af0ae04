/* A rooted DFS that probes many ports at once, in O(k log min(k, Δ)) rounds. It is our
 * reconstruction, after Sudo, Shibata, Nakamura, Kim and Masuzawa, "Near-linear Time Dispersion of
 * Mobile Agents" (arXiv 2310.04376).
 *
 * The walkers leave their highest ID on each free node, as its host. To find the next free node
 * they probe in passes (search.h), and each host that a prober finds comes back with it as a
 * helper. So a fruitless pass doubles the team. The helpers go home when the walkers move on.
 *
 * A host cannot tell whether it will be borrowed again. So the last walker becomes the herald: it
 * tours the tree, by the hosts' `child` and `sibling` ports, and tells each that it is done.
 *
 * Every robot on a node works out the same plan from the view, and plays its own part in it. The
 * lowest walker leads, and the others follow it asleep until it wakes them to probe or to settle.
 */
#include "search.h"

enum { WALKER, HOST, HELPER, HERALD, DONE };
enum { NO_TRIP, OUT, TAKEN, FREE };

typedef struct {
    disperse_word role, trip, parent;
    disperse_word child;   /* the port to the newest child */
    disperse_word sibling; /* the parent's port to the child before this one */
    disperse_word home;    /* a helper's way back */
} memory_t;

static const disperse_field fields[] = {
    {"role", "walker host helper herald done"},
    {"trip", "none out taken free"},
    {"parent", .role = DISPERSE_PARENT_PORT},
    {"child"},
    {"sibling"},
    {"home"},
    {0},
};

/* Who is on the node. The host, the herald and a visiting prober are each one robot, or NULL. */
typedef struct {
    const disperse_crowd *host, *herald, *prober;
    const disperse_crowd *leading; /* the crowd of the lowest walker, or NULL */
    disperse_id leader, highest_walker;
    bool arrivals; /* a robot other than the host has just come */
} scene_t;

static const memory_t *memory_of(const disperse_crowd *crowd) {
    return crowd->memory;
}

static scene_t look(const disperse_view *view) {
    scene_t scene = {0};
    DISPERSE_FOR_EACH_CROWD (crowd, view) {
        const memory_t *other = crowd->memory;
        if (other->role == HOST || other->role == DONE) {
            scene.host = crowd;
            continue;
        }
        scene.arrivals |= crowd->entry_port != 0;
        if (other->role == HERALD) scene.herald = crowd;
        if (other->trip == OUT) scene.prober = crowd;
        if (other->role != WALKER) continue;
        if (!scene.leading) scene.leading = crowd;
        scene.leader = scene.leading->lowest;
        scene.highest_walker = MAX(scene.highest_walker, crowd->highest);
    }
    return scene;
}

/* The herald takes each node's children from the newest to the oldest. It began on the newest leaf,
 * so it ends by going down from the root to there. */
static void pass_the_word(const disperse_view *view, const scene_t *scene,
                          disperse_action *action) {
    memory_t *me = action->memory;
    if (me->role != HERALD || !scene->host) {
        me->role = DONE;
        return;
    }
    const memory_t *host = memory_of(scene->host);
    disperse_word port = view->entry_port == host->parent ? host->child : me->sibling;
    if (!port) {
        me->sibling = host->sibling;
        port = host->parent ? host->parent : host->child;
    }
    action->port = (disperse_port)port;
}

/* The prober goes back, and the node's host goes with it. */
static void answer_the_probe(const scene_t *scene, disperse_action *action) {
    memory_t *me = action->memory;
    action->port = scene->prober->entry_port;
    if (me->trip == OUT) {
        me->trip = scene->host ? TAKEN : FREE;
    } else {
        me->role = HELPER;
    }
}

static search_t search_so_far(const disperse_view *view, const scene_t *scene) {
    disperse_port entry_port = scene->leading->entry_port;
    if (!scene->host) return search_after(view, 0, entry_port);

    /* Walkers that backtrack resume after their entry port: the last pass may have found more. */
    bool probed = memory_of(scene->leading)->trip != NO_TRIP;
    search_t search = search_after(view, probed ? 0 : entry_port, memory_of(scene->host)->parent);
    DISPERSE_FOR_EACH_CROWD (crowd, view) {
        disperse_word trip = memory_of(crowd)->trip;
        if (trip != NO_TRIP) search_tally(&search, crowd->entry_port, trip == FREE);
    }
    return search;
}

static bool everyone(const void *memory, const void *own_memory) {
    (void)memory, (void)own_memory;
    return true;
}

/* A helper goes home, and a walker moves on with the leader, who carries the next `sibling`. */
static void move_on(const disperse_view *view, const scene_t *scene, const search_t *search,
                    disperse_action *action) {
    memory_t *me = action->memory;
    if (me->role == HELPER) {
        action->port = (disperse_port)me->home;
        me->role = HOST;
        me->home = 0;
        return;
    }
    action->port = search_exit(search);
    if (search->free && view->id == scene->leader) me->sibling = memory_of(scene->host)->child;
}

/* The walkers have just arrived, or their probers have come back. */
static void search_on(const disperse_view *view, const scene_t *scene, disperse_action *action) {
    memory_t *me = action->memory;
    search_t search = search_so_far(view, scene);
    team_t team = {view, everyone, scene->host ? scene->host->lowest : scene->highest_walker};
    me->trip = NO_TRIP;
    if (me->role == HELPER && !me->home) me->home = view->entry_port;

    if (view->id == team.host) {
        if (!scene->host)
            *me = (memory_t){HOST, .parent = search.parent,
                             .sibling = memory_of(scene->leading)->sibling};
        if (search.free) me->child = search.free;
    } else if (search_is_over(&search)) {
        move_on(view, scene, &search, action);
    } else if ((action->port = team_own_port(&team, &search))) {
        me->trip = OUT;
    }

    if (view->id != scene->leader) return;
    action->wake = (disperse_range){team.host, team.host};
    if (search_is_over(&search)) return;
    action->wake = (disperse_range){team_probers(&team, &search).first, UINT32_MAX};
}

static disperse_order order_for(const disperse_view *view, const scene_t *scene,
                                const disperse_action *action) {
    const memory_t *me = action->memory;
    if (me->role == WALKER && me->trip == NO_TRIP && view->id != scene->leader)
        return (disperse_order){.follow = scene->leader};
    return (disperse_order){.sleep = me->role == HOST || !action->port,
                            .on_arrival = me->role != DONE};
}

static void act(const disperse_view *view, disperse_action *action) {
    memory_t *me = action->memory;
    scene_t scene = look(view);
    if (scene.herald) {
        pass_the_word(view, &scene, action);
    } else if (scene.prober) {
        answer_the_probe(&scene, action);
    } else if (me->role == WALKER && view->robot_count == 1) {
        me->role = view->entry_port ? HERALD : DONE;
        action->port = view->entry_port;
    } else if (scene.leading && (scene.arrivals || !scene.host)) {
        search_on(view, &scene, action);
    }
    action->status = me->role == WALKER ? DISPERSE_ROAMING
                     : me->role == DONE ? DISPERSE_SETTLED
                                        : DISPERSE_PLACED;
    action->order = order_for(view, &scene, action);
}

static uint64_t round_bound(const disperse_size *size) {
    return 4 * size->robots * (disperse_bits(MIN(size->robots, size->max_degree)) + 1);
}

static uint64_t memory_bound(const disperse_size *size) {
    return disperse_bits(size->robots) + 4 * disperse_bits(size->max_degree) + 5;
}

static const disperse_algorithm doubling = {
    .name = "doubling",
    .summary = "after Sudo and others: a DFS whose probers borrow each host that they find",
    .model = DISPERSE_LOCAL,
    .rooted_only = true,
    .fields = fields,
    .rounds = {"4k(bits(min(k, Δ)) + 1)", round_bound},
    .memory_bits = {"bits(k) + 4·bits(Δ) + 5", memory_bound},
    .act = act,
};

DISPERSE_EXPORT(doubling);
