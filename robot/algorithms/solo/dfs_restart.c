/* DFS in O(log(k + Δ)) bits that survives losses and schedulers. It is our reconstruction: the
 * labels of dfs-local, with a restart after Pattanayak, Sharma and Mandal, "Dispersion of Mobile
 * Robots Tolerating Faults".
 *
 * A host keeps the best key that has come to it, with that traversal's parent port and depth. A
 * walker takes the host's key, and goes on with that traversal. If its way back no longer fits the
 * marks, then a host has been lost, and it starts a new era, whose keys beat all older ones.
 *
 * Without the depths, a refilled node could close a cycle of parents. A host keeps no child port,
 * as walkers of one key pass at different times. */
#include "solo.h"

typedef struct {
    disperse_word era, label; /* a label of 0: no key, or in state START the robot's own ID */
} dfs_key_t;

typedef struct {
    disperse_word state, claim;
    disperse_word port; /* a host's parent; the port that a walker came in by, while it waits */
    dfs_key_t key;
    disperse_word depth; /* a walker's is the one that it expects to find */
} memory_t;

static const disperse_field fields[] = {
    {"state", "start settled forward back"},
    {"claim", "no yes"},
    {"port", .role = DISPERSE_PARENT_PORT},
    {"era"},
    {"label", .role = DISPERSE_GROUP},
    {"depth"},
    {0},
};

/* The higher era wins, and then the lower label. */
static bool beats(dfs_key_t a, dfs_key_t b) {
    if (!a.label || !b.label) return a.label;
    return a.era != b.era ? a.era > b.era : a.label < b.label;
}

static dfs_key_t key_of(const memory_t *walker, disperse_id id) {
    return (dfs_key_t){walker->key.era, walker->state == START ? id : walker->key.label};
}

/* Walkers who come back bring nothing: their way in is not a way to the root. */
static void keep_the_best_key(const disperse_view *view, disperse_action *action) {
    memory_t *me = action->memory;
    DISPERSE_FOR_EACH_CROWD (crowd, view) {
        const memory_t *walker = crowd->memory;
        dfs_key_t key = key_of(walker, crowd->lowest);
        if ((walker->state != START && walker->state != FORWARD) || !beats(key, me->key)) continue;
        me->key = key;
        me->depth = walker->depth;
        me->port = crowd->entry_port ? crowd->entry_port : walker->port;
    }
    settle(action);
    /* A walker that is here may yet restart, and no arrival would tell of it. */
    action->order.sleep = action->order.on_arrival = view->robot_count == 1;
}

static void restart(disperse_action *action, dfs_key_t failed) {
    *(memory_t *)action->memory = (memory_t){START, .key.era = failed.era + 1};
}

static void go(disperse_action *action, disperse_word port, memory_t as) {
    action->port = (disperse_port)port;
    *(memory_t *)action->memory = as;
}

static void advance(const disperse_view *view, const memory_t *host, disperse_word after,
                    disperse_action *action) {
    disperse_port port = port_after(view, after, host->port);
    if (port) {
        go(action, port, (memory_t){FORWARD, .key = host->key, .depth = host->depth + 1});
    } else if (host->port) {
        go(action, host->port, (memory_t){BACK, .key = host->key, .depth = host->depth - 1});
    } else {
        restart(action, host->key);
    }
}

static void walk(const disperse_view *view, const memory_t *host, disperse_action *action) {
    memory_t *me = action->memory;
    dfs_key_t key = key_of(me, view->id);
    bool is_better = beats(key, host->key), is_worse = beats(host->key, key);
    bool fits = !is_better && me->depth == host->depth;
    me->claim = 0;
    if (me->state == BACK && !is_worse) {
        if (fits) {
            advance(view, host, me->port, action);
        } else {
            restart(action, key);
        }
    } else if (is_better) {
        return; /* until the host has taken the key */
    } else if (is_worse || me->state == START || (fits && me->port == host->port)) {
        advance(view, host, 0, action);
    } else { /* It has closed a cycle. */
        go(action, me->port, (memory_t){BACK, .key = key, .depth = me->depth - 1});
    }
}

static void act(const disperse_view *view, disperse_action *action) {
    memory_t *me = action->memory;
    company_t company = look_for_a_host(view);
    if (view->entry_port) me->port = view->entry_port;
    if (me->state == SETTLED) {
        keep_the_best_key(view, action);
    } else if (company.host) {
        walk(view, disperse_find(view, company.host)->memory, action);
    } else if (wins_election(view, &company, action)) {
        *me = (memory_t){0};
        keep_the_best_key(view, action);
    }
}

/* A traversal for each of the L keys of each era, and one more for each loss. Each new era needs a
 * loss in the one before. */
static uint64_t round_bound(const disperse_size *size) {
    uint64_t k = size->robots, f = size->lost, keys = size->scheduled && f ? k : size->starts;
    uint64_t traversal = MIN(4 * size->edges, 2 * k * MIN(k, size->max_degree)) + 3 * k, rounds;
    if (__builtin_mul_overflow(keys * (f + 1) + f, traversal, &rounds)) return ENDLESS;
    return MIN(rounds, ENDLESS);
}

static uint64_t memory_bound(const disperse_size *size) {
    return 4 * disperse_bits(size->robots) + disperse_bits(size->max_degree) + 3;
}

static const disperse_algorithm dfs_restart = {
    .name = "dfs-restart",
    .summary = "after Pattanayak, Sharma and Mandal: a DFS that starts anew where a host was lost",
    .model = DISPERSE_LOCAL,
    .takes_newcomers = true,
    .fields = fields,
    .rounds = {"(L(f+1) + f)·(min(4m, 2k·min(k, Δ)) + 3k)", round_bound},
    .memory_bits = {"4·bits(k) + bits(Δ) + 3", memory_bound},
    .act = act,
};

DISPERSE_EXPORT_WITH(dfs_restart, .survives = DISPERSE_LOSSES | DISPERSE_SCHEDULER);
