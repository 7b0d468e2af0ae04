/* The O(Δ^D) row of the paper's Table 1. It is our reconstruction, after Kshemkalyani and Ali,
 * "Efficient Dispersion of Mobile Robots on Graphs", with a growing limit in place of a known D.
 *
 * A walker marks nothing and recognises no node. It tries every walk from its start of up to
 * `limit` edges that never turns straight back, and then raises the limit. All that it keeps is the
 * way home. Every move changes that, so no walker sleeps. */
#include "solo.h"

typedef struct {
    disperse_word state, limit;
    disperse_word way_home[]; /* a stack of entry ports */
} memory_t;

static const disperse_field fields[] = {{"state", "start settled forward back"}, {"limit"}, {0}};
static const disperse_field row_fields[] = {{"way_home"}, {0}};

static uint32_t room(const disperse_view *view) {
    return view->port_rows + 1;
}

static void act(const disperse_view *view, disperse_action *action) {
    memory_t *me = action->memory;
    company_t company = look_for_a_host(view);
    if (view->id == host_without_election(&company)) {
        me->limit = 0;
        settle(action);
        return;
    }
    uint32_t depth = view->port_rows;
    if (me->state == FORWARD) me->way_home[depth++] = view->entry_port;
    disperse_word parent = depth ? me->way_home[depth - 1] : 0;
    if (depth < me->limit)
        action->port = port_after(view, me->state == BACK ? view->entry_port : 0, parent);

    me->state = action->port || !depth ? FORWARD : BACK;
    if (me->state == BACK) {
        action->port = (disperse_port)parent;
        depth--;
    } else if (!action->port) {
        me->limit++;
        action->port = 1;
    }
    action->port_rows = depth;
}

/* Δ(Δ − 1)^(i−1) walks have i edges, and each costs two moves under every limit from i on. */
static uint64_t round_bound(const disperse_size *size) {
    uint64_t rounds = 1, longest_walks = size->max_degree, walks = 0;
    for (uint64_t limit = 1; limit <= MIN(size->diameter, size->robots - 1); limit++) {
        walks += longest_walks;
        rounds += 2 * walks;
        if (rounds >= ENDLESS) return ENDLESS;
        if (__builtin_mul_overflow(longest_walks, size->max_degree - 1, &longest_walks))
            longest_walks = ENDLESS;
        longest_walks = MIN(longest_walks, ENDLESS);
    }
    return rounds;
}

static uint64_t memory_bound(const disperse_size *size) {
    return size->diameter * disperse_bits(size->max_degree) + disperse_bits(size->diameter) +
           disperse_bits(size->robots) + 2;
}

static const disperse_algorithm dfs_deepening = {
    .name = "dfs-deepening",
    .summary = "after Kshemkalyani and Ali: each robot tries all walks up to a growing length",
    .model = DISPERSE_LOCAL,
    .takes_newcomers = true,
    .fields = fields,
    .port_fields = row_fields,
    .rounds = {"1 + Σ 2Δ(Δ−1)^(i−1), 1 ≤ i ≤ d ≤ min(D, k−1)", round_bound},
    .memory_bits = {"D·bits(Δ) + bits(D) + bits(k) + 2", memory_bound},
    .act = act,
};

DISPERSE_EXPORT_WITH(dfs_deepening, .room = room, .survives = DISPERSE_LOSSES | DISPERSE_SCHEDULER);
