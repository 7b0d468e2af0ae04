/* The rotor walk. The robots travel as one group, and leave the highest ID on each free node. That
 * robot is the node's rotor: it sends the group through port 1, next time port 2, and so on round.
 *
 *   cc -shared -fPIC -o rotor.so rotor.c && disperse run --graph grid:4x4 --algorithm rotor.so */
#include <disperse.h>

typedef struct {
    disperse_word settled, last_port;
} memory_t;

static const disperse_field fields[] = {{"settled", "no yes"}, {"last_port"}, {0}};

static void act(const disperse_view *view, disperse_action *action) {
    disperse_id host = 0, highest_walker = 0;
    disperse_word last_port = 0;
    DISPERSE_FOR_EACH_CROWD (crowd, view) {
        const memory_t *memory = crowd->memory;
        if (memory->settled) {
            host = crowd->lowest;
            last_port = memory->last_port;
        } else if (crowd->highest > highest_walker) {
            highest_walker = crowd->highest;
        }
    }
    if (!host) host = highest_walker;
    bool visited = view->robot_count > 1;
    disperse_port port = (disperse_port)(visited ? last_port % view->degree + 1 : last_port);

    if (view->id != host) {
        action->port = port;
        return;
    }
    *(memory_t *)action->memory = (memory_t){.settled = 1, .last_port = port};
    action->status = DISPERSE_SETTLED;
    action->order = (disperse_order){.sleep = true, .on_arrival = true};
}

static uint64_t round_bound(const disperse_size *size) {
    return 2 * size->edges * size->diameter + 1;
}

static const disperse_algorithm rotor = {
    .name = "rotor",
    .summary = "One group walks, and each settled robot sends it through its ports in turn.",
    .rooted_only = true,
    .fields = fields,
    .rounds = {"2mD + 1", round_bound},
    .act = act,
};

DISPERSE_EXPORT(rotor);
