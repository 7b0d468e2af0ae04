/* Dispersion on a graph that changes in every round. It is our reconstruction, after Kshemkalyani,
 * Molla and Sharma, "Efficient Dispersion of Mobile Robots on Dynamic Graphs".
 *
 * Each occupied node is named by its lowest ID, and that robot tells everyone what it sees. All
 * then work out the same paths from a crowded node to free ones, and one robot slides along each
 * edge of each path. So no node empties, and at least one fills. Nothing is kept from round to
 * round, which is why neither a new graph nor a loss can do harm. */
#include <disperse.h>

#include <stdlib.h>
#include <sys/param.h>

enum { NODE, EDGE };
enum { COUNT, FREE_PORT }; /* the arguments of a NODE */
enum { PORT, NAME };       /* and of an EDGE */

static const disperse_message messages[] = {
    {"Node", "count free_port"}, {"Edge", "port name"}, {0}};

static void speak(const disperse_view *view, disperse_voice *voice) {
    if (view->id != view->crowds[0].lowest) return;
    disperse_port free_port = 0;
    for (disperse_port port = view->degree; port; port--)
        if (!view->neighbours[port - 1].count) free_port = port;
    disperse_say(voice,
                 (disperse_broadcast){.kind = NODE, .arguments = {view->robot_count, free_port}});
    for (disperse_port port = 1; port <= view->degree; port++) {
        disperse_id name = view->neighbours[port - 1].lowest;
        if (name)
            disperse_say(voice, (disperse_broadcast){.kind = EDGE, .arguments = {port, name}});
    }
}

/* ---- The occupied nodes, as they were heard of ----------------------------------------------- */

typedef struct node {
    disperse_word count, free_port; /* a count of 0: no node has this name */
    const disperse_broadcast *edges, *edges_end;

    /* Its place in a BFS tree. */
    struct node *parent;
    struct node *branch; /* the root's child that it is, or hangs under; at the root, the root */
    struct node *next;   /* in BFS order */
    disperse_port parents_port;
    bool has_path; /* as a branch */

    /* The ports by which its robots leave, highest ID first. Only a root can have more than one. */
    disperse_port *exits, exit;
    uint32_t exit_count;
} node_t;

typedef struct {
    disperse_id highest_name;
    uint32_t unreached;         /* by any tree */
    bool crowded;               /* some node is */
    disperse_port *spare_exits; /* room for the roots', after `named` */
    node_t named[];
} map_t;

/* Past the broadcasts of this one's sender. It bisects, as there may be k² edges. */
static const disperse_broadcast *next_sender(const disperse_broadcast *from,
                                             const disperse_broadcast *end) {
    disperse_id sender = from->sender;
    while (from < end) {
        const disperse_broadcast *middle = from + (end - from) / 2;
        if (middle->sender == sender) {
            from = middle + 1;
        } else {
            end = middle;
        }
    }
    return end;
}

static map_t *draw_map(const disperse_broadcast *heard, const disperse_broadcast *end) {
    size_t names = (size_t)end[-1].sender + 1;
    map_t *map = calloc(1, sizeof *map + names * (sizeof(node_t) + sizeof(disperse_port)));
    if (!map) abort();
    map->highest_name = end[-1].sender;
    map->spare_exits = (disperse_port *)(map->named + names);
    for (const disperse_broadcast *said = heard, *next; said < end; said = next) {
        next = next_sender(said, end);
        map->named[said->sender] =
            (node_t){said->arguments[COUNT], said->arguments[FREE_PORT], said + 1, next};
        map->unreached++;
        map->crowded |= said->arguments[COUNT] > 1;
    }
    return map;
}

/* False if that robot did not speak, which takes a scheduler. */
static bool has_node(const map_t *map, disperse_word name) {
    return name <= map->highest_name && map->named[name].count;
}

/* ---- The plan -------------------------------------------------------------------------------- */

/* It stops once the map has no other node, so most edges of a dense graph are never read. */
static void grow_tree(map_t *map, node_t *root) {
    node_t *last = root->branch = root;
    map->unreached--;
    for (node_t *node = root; node && map->unreached; node = node->next) {
        for (const disperse_broadcast *edge = node->edges; edge < node->edges_end; edge++) {
            if (!has_node(map, edge->arguments[NAME])) continue;
            node_t *child = &map->named[edge->arguments[NAME]];
            if (child->branch) continue;
            child->parent = node;
            child->branch = node == root ? child : node->branch;
            child->parents_port = (disperse_port)edge->arguments[PORT];
            last = last->next = child;
            map->unreached--;
        }
    }
}

/* Paths share only the root, so each branch gets one, until only the root's name is left there. */
static void lay_paths(map_t *map, node_t *root) {
    root->exits = map->spare_exits;
    for (node_t *end = root; end && root->exit_count < root->count - 1; end = end->next) {
        if (!end->free_port || end->branch->has_path) continue;
        end->branch->has_path = true;
        disperse_port port = (disperse_port)end->free_port;
        for (node_t *node = end; node != root; node = node->parent) {
            node->exit = port;
            node->exits = &node->exit;
            node->exit_count = 1;
            port = node->parents_port;
        }
        root->exits[root->exit_count++] = port;
    }
    map->spare_exits += root->exit_count;
}

/* The root of a connected part is its lowest crowded name. */
static void *study(const disperse_broadcast *heard, size_t count) {
    map_t *map = draw_map(heard, heard + count);
    for (node_t *node = map->named; node <= map->named + map->highest_name; node++) {
        if (node->count < 2 || node->branch) continue;
        grow_tree(map, node);
        lay_paths(map, node);
    }
    return map;
}

/* ---- A robot's part -------------------------------------------------------------------------- */

static uint32_t count_above(const disperse_view *view, disperse_id id) {
    uint32_t above = view->robot_count;
    DISPERSE_FOR_EACH_CROWD (crowd, view) above -= disperse_count_below(crowd, id + 1);
    return above;
}

/* The range of the `count` highest IDs on the node. */
static disperse_range highest_ids(const disperse_view *view, uint32_t count) {
    disperse_id low = 1, high = 1;
    DISPERSE_FOR_EACH_CROWD (crowd, view) high = MAX(high, crowd->highest);
    while (low < high) {
        disperse_id middle = low + (high - low) / 2;
        if (count_above(view, middle) < count) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return (disperse_range){low, UINT32_MAX};
}

/* A robot that is alone is only placed, as it may have to slide later. A name leaves its node only
 * if it is alone there, so the others sleep until it wakes them to slide. */
static void act(const disperse_view *view, disperse_action *action) {
    const map_t *map = view->findings;
    disperse_id name = view->crowds[0].lowest;
    if (!map || !has_node(map, name)) return;
    if (!map->crowded) {
        action->status = DISPERSE_SETTLED;
        return;
    }
    const node_t *here = &map->named[name];
    uint32_t turn = count_above(view, view->id);
    if (turn < here->exit_count) action->port = here->exits[turn];
    bool holds_the_node = view->id == name && !action->port;
    action->status = holds_the_node ? DISPERSE_PLACED : DISPERSE_ROAMING;
    action->order.sleep = view->id != name && !action->port && !view->no_shortcuts;
    if (holds_the_node && here->exit_count) action->wake = highest_ids(view, here->exit_count);
}

/* A loss never adds to the robots that lack a node, but only one on a shared node lessens them. */
static uint64_t round_bound(const disperse_size *size) {
    return size->robots - size->starts + 1;
}

static uint64_t memory_bound(const disperse_size *size) {
    return disperse_bits(size->robots);
}

static const disperse_algorithm slide = {
    .name = "slide",
    .summary = "after Kshemkalyani, Molla and Sharma: robots slide along paths to free nodes",
    .model = DISPERSE_GLOBAL,
    .messages = messages,
    .rounds = {"k − ℓ + 1", round_bound},
    .memory_bits = {"bits(k)", memory_bound},
    .speak = speak,
    .act = act,
};

DISPERSE_EXPORT_WITH(slide, .survives = DISPERSE_LOSSES | DISPERSE_CHANGES, .has_sight = true,
                     .study = study, .takes_shortcuts = true);
