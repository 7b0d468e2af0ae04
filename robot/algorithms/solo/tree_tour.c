/* The O(n) row of the paper's Table 2. It is our reconstruction, after Augustine and Moses,
 * "Dispersion of Mobile Robots: A Study of Memory-Time Trade-offs".
 *
 * A walker leaves each node by the port after the one that it came in by, which tours any tree in
 * 2n − 2 moves. Walkers that came in by one port go the same way from then on, so the lowest of
 * them leads, and the others follow it asleep until one is woken to settle. */
#include "solo.h"

static const disperse_field fields[] = {{"settled", "no yes"}, {0}};

static disperse_id lowest_fellow_traveller(const disperse_view *view) {
    DISPERSE_FOR_EACH_CROWD (crowd, view)
        if (*(const disperse_word *)crowd->memory != SETTLED &&
            crowd->entry_port == view->entry_port)
            return crowd->lowest;
    return view->id;
}

static void act(const disperse_view *view, disperse_action *action) {
    company_t company = look_for_a_host(view);
    if (view->id == host_without_election(&company)) {
        settle(action);
        return;
    }
    action->port = view->entry_port % view->degree + 1;
    disperse_id leader = lowest_fellow_traveller(view);
    if (view->id != leader) action->order.follow = leader;
    if (!company.host) action->wake = (disperse_range){company.highest, company.highest};
}

static uint64_t round_bound(const disperse_size *size) {
    return 2 * size->nodes - 1;
}

static uint64_t memory_bound(const disperse_size *size) {
    return disperse_bits(size->robots) + 1;
}

static const disperse_algorithm tree_tour = {
    .name = "tree-tour",
    .summary = "after Augustine and Moses: each robot always takes the next port",
    .model = DISPERSE_LOCAL,
    .trees_only = true,
    .takes_newcomers = true,
    .fields = fields,
    .rounds = {"2n − 1", round_bound},
    .memory_bits = {"bits(k) + 1", memory_bound},
    .act = act,
};

DISPERSE_EXPORT_WITH(tree_tour, .survives = DISPERSE_LOSSES | DISPERSE_SCHEDULER);
