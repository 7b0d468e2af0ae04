/* The twin of lookout.py. A robot that is not the lowest on its node takes the first free port that
 * it sees, or else one that depends on the round and on what it sees. */
#include <disperse.h>

static disperse_port choose(const disperse_view *view) {
    for (disperse_port port = 1; port <= view->degree; port++)
        if (!view->neighbours[port - 1].count) return port;
    uint64_t turn = view->round * view->round / 3 + view->neighbours[0].lowest;
    return (disperse_port)(turn % view->degree) + 1;
}

static void act(const disperse_view *view, disperse_action *action) {
    bool stays = view->crowds[0].lowest == view->id;
    action->status = view->robot_count == 1 ? DISPERSE_PLACED : DISPERSE_ROAMING;
    if (!stays && view->degree) action->port = choose(view);
}

static uint64_t round_bound(const disperse_size *size) {
    return 1000000 + 10000 * size->starts + 100 * size->lost + size->scheduled;
}

static const disperse_algorithm lookout = {
    .name = "lookout", .rounds = {"", round_bound}, .act = act};

DISPERSE_EXPORT_WITH(lookout, .ends_at_rest = true, .has_sight = true,
                     .survives = DISPERSE_LOSSES | DISPERSE_CHANGES);
