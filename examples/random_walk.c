/* A random walk. On each node the highest ID stays, and every other robot leaves by a port that it
 * draws. A robot that stays may yet be driven out, so none ever knows that it is done: it only says
 * that it is placed, and the run ends at rest. random_walk.py is the same algorithm.
 *
 *   cc -shared -fPIC -I include -o random_walk.so examples/random_walk.c
 *   disperse run --graph grid:4x4 --algorithm ./random_walk.so --seed 7
 */
#include <disperse.h>

static bool is_highest(const disperse_view *view) {
    DISPERSE_FOR_EACH_CROWD (crowd, view)
        if (crowd->highest > view->id) return false;
    return true;
}

static void act(const disperse_view *view, disperse_action *action) {
    if (is_highest(view)) {
        action->status = DISPERSE_PLACED;
        action->order = (disperse_order){.sleep = true, .on_arrival = true};
    } else {
        action->status = DISPERSE_ROAMING;
        action->port = 1 + (disperse_port)disperse_coin(view, view->degree);
    }
}

static const disperse_algorithm random_walk = {
    .name = "random-walk",
    .summary = "The highest ID on a node stays, and the others walk at random.",
    .takes_newcomers = true,
    .act = act,
};

DISPERSE_EXPORT_WITH(random_walk, .tosses_coins = true, .ends_at_rest = true);
