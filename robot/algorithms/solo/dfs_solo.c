/* The O(m) row of the paper's Table 1, with O(k log Δ) bits. It is our reconstruction, after
 * Kshemkalyani and Ali, "Efficient Dispersion of Mobile Robots on Graphs".
 *
 * Each walker runs a DFS of its own, and knows a node by the ID of its host. So on a free node it
 * must wait until the host has really settled: the highest ID there may yet lose the node, and give
 * its name to another. Every move changes a walker's memory, so no walker sleeps. */
#include "solo.h"

/* Two lists share the rows, and the longer decides how many are kept. */
typedef struct {
    disperse_word seen;     /* row i: whether this walker has been on the node of robot i + 1 */
    disperse_word way_home; /* a stack of entry ports, and 0 above its top */
} row_t;

typedef struct {
    disperse_word state;
    disperse_word claim; /* it has waited for this node to get a host */
    disperse_word entry; /* the port that it came in by, while it waits */
    row_t rows[];
} memory_t;

static const disperse_field fields[] = {
    {"state", "start settled forward back"}, {"claim", "no yes"}, {"entry"}, {0}};
static const disperse_field row_fields[] = {{"seen", "no yes"}, {"way_home"}, {0}};

/* The stack never outgrows the rows, as each of its entries was pushed along with a new name. */
static uint32_t room(const disperse_view *view) {
    return MAX(view->port_rows, look_for_a_host(view).host);
}

static void explore(const disperse_view *view, disperse_id host, disperse_action *action) {
    memory_t *me = action->memory;
    disperse_word entry = me->entry;
    bool known = me->rows[host - 1].seen;
    me->claim = me->entry = 0;
    me->rows[host - 1].seen = 1;
    action->port_rows = MAX(action->port_rows, host);
    if (me->state == FORWARD && known) {
        me->state = BACK;
        action->port = (disperse_port)entry;
        return;
    }

    uint32_t depth = 0;
    while (me->rows[depth].way_home) depth++;
    if (me->state == FORWARD) me->rows[depth++].way_home = entry;
    disperse_word parent = depth ? me->rows[depth - 1].way_home : 0;
    action->port = port_after(view, me->state == BACK ? entry : 0, parent);
    me->state = action->port ? FORWARD : BACK;
    if (action->port || !depth) return;
    action->port = (disperse_port)parent;
    me->rows[depth - 1].way_home = 0;
}

static void act(const disperse_view *view, disperse_action *action) {
    memory_t *me = action->memory;
    company_t company = look_for_a_host(view);
    if (view->entry_port) me->entry = view->entry_port;
    if (me->state == SETTLED) {
        settle(action);
    } else if (company.host) {
        explore(view, company.host, action);
    } else if (wins_election(view, &company, action)) {
        me->claim = me->entry = 0;
        settle(action);
    }
}

/* A lost host's node gets a new name, and is searched once more. */
static uint64_t round_bound(const disperse_size *size) {
    uint64_t k = size->robots;
    uint64_t moves = 4 * size->edges + 2 - 2 * size->nodes + 2 * size->lost * size->max_degree;
    return MIN(moves, 2 * k * MIN(k, size->max_degree)) + 2 * k;
}

static uint64_t memory_bound(const disperse_size *size) {
    uint64_t k = size->robots;
    return (k + 1) * disperse_bits(size->max_degree) + k + disperse_bits(k) + 3;
}

static const disperse_algorithm dfs_solo = {
    .name = "dfs-solo",
    .summary =
        "after Kshemkalyani and Ali: each robot's own DFS, with hosts' IDs as names of nodes",
    .model = DISPERSE_LOCAL,
    .takes_newcomers = true,
    .fields = fields,
    .port_fields = row_fields,
    .rounds = {"min(4m−2n+2 + 2fΔ, 2k·min(k, Δ)) + 2k", round_bound},
    .memory_bits = {"(k+1)·bits(Δ) + k + bits(k) + 3", memory_bound},
    .act = act,
};

DISPERSE_EXPORT_WITH(dfs_solo, .room = room, .survives = DISPERSE_LOSSES | DISPERSE_SCHEDULER);
