/* Broken on purpose, for `disperse check` to catch. The group keeps a hand on the wall: it leaves
 * each node by the port after the one it came in by. That tours any tree and any ring, but on other
 * graphs it can circle for ever past a free node. */
#include <disperse.h>

static const disperse_field fields[] = {{"settled", "no yes"}, {0}};

static void act(const disperse_view *view, disperse_action *action) {
    disperse_word *settled = action->memory;
    bool node_is_free = true;
    disperse_id highest = 0;
    DISPERSE_FOR_EACH_CROWD (crowd, view) {
        if (*(const disperse_word *)crowd->memory) node_is_free = false;
        if (crowd->highest > highest) highest = crowd->highest;
    }
    if (*settled || (node_is_free && view->id == highest)) {
        *settled = 1;
        action->status = DISPERSE_SETTLED;
    } else {
        action->port = view->entry_port % view->degree + 1;
    }
}

static const disperse_algorithm broken = {
    .name = "hand-on-the-wall",
    .summary = "One group always takes the next port.",
    .rooted_only = true,
    .fields = fields,
    .act = act,
};

DISPERSE_EXPORT(broken);
