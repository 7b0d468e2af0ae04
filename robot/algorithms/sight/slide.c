/* Dispersion on a graph that changes in every round. It is our reconstruction, after Kshemkalyani,
 * Molla and Sharma, "Efficient Dispersion of Mobile Robots on Dynamic Graphs".
 *
 * Each occupied node is named by its lowest ID, and that robot tells everyone what it sees. All
 * then work out the same paths from a crowded node to free ones, and one robot slides along each
 * edge of each path. So no node empties, and at least one fills. Nothing is kept from round to
 * round, which is why neither a new graph nor a loss can do harm. */
#include <disperse.h>

#include <stdlib.h>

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
    struct node *root, *parent;
    struct node *branch; /* the root's child that it is, or hangs under; at the root, the root */
    struct node *next;   /* in BFS order */
    disperse_word parents_port;
    bool has_path; /* as a branch */
} node_t;

typedef struct {
    node_t *named; /* [name] */
    disperse_id highest_name;
    uint32_t unreached; /* by any tree */
    bool crowded;       /* some node is */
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

/* `named` is zeroed, and has room for the last sender's name. */
static map_t draw_map(const disperse_view *view, node_t *named) {
    const disperse_broadcast *end = view->heard + view->heard_count;
    map_t map = {named, end[-1].sender};
    for (const disperse_broadcast *said = view->heard, *next; said < end; said = next) {
        next = next_sender(said, end);
        map.named[said->sender] =
            (node_t){said->arguments[COUNT], said->arguments[FREE_PORT], said + 1, next};
        map.unreached++;
        map.crowded |= said->arguments[COUNT] > 1;
    }
    return map;
}

/* NULL if that robot did not speak, which takes a scheduler. */
static node_t *find_node(const map_t *map, disperse_word name) {
    return name <= map->highest_name && map->named[name].count ? &map->named[name] : NULL;
}

/* ---- The plan -------------------------------------------------------------------------------- */

/* It stops once the map has no other node, so most edges of a dense graph are never read. */
static void grow_tree(map_t *map, node_t *root) {
    node_t *last = root->root = root->branch = root;
    map->unreached--;
    for (node_t *node = root; node && map->unreached; node = node->next) {
        for (const disperse_broadcast *edge = node->edges; edge < node->edges_end; edge++) {
            node_t *child = find_node(map, edge->arguments[NAME]);
            if (!child || child->root) continue;
            child->root = root;
            child->parent = node;
            child->branch = node == root ? child : node->branch;
            child->parents_port = edge->arguments[PORT];
            last = last->next = child;
            map->unreached--;
        }
    }
}

/* The root of a connected part is its lowest crowded name. NULL if this node's part has none. */
static node_t *find_root(map_t *map, const node_t *here) {
    for (disperse_id name = 1; name <= map->highest_name && !here->root; name++)
        if (map->named[name].count > 1 && !map->named[name].root) grow_tree(map, &map->named[name]);
    return here->root;
}

/* The port by which the path from the root over `end` to a free node leaves `here`, or 0. */
static disperse_port port_on_path(const node_t *end, const node_t *here) {
    disperse_word port = end->free_port;
    for (const node_t *node = end; node; node = node->parent) {
        if (node == here) return (disperse_port)port;
        port = node->parents_port;
    }
    return 0;
}

/* Paths share only the root, so each branch gets one. The root's i-th highest ID takes path i, and
 * on any other node the highest ID takes the path through it. */
static disperse_port choose_port(map_t *map, const node_t *here, uint32_t higher_ids) {
    node_t *root = find_root(map, here);
    uint32_t paths = 0;
    for (node_t *end = root; end && paths < root->count - 1; end = end->next) {
        if (!end->free_port || end->branch->has_path) continue;
        if (here == root ? paths == higher_ids : end->branch == here->branch && !higher_ids)
            return port_on_path(end, here);
        end->branch->has_path = true;
        paths++;
    }
    return 0;
}

static uint32_t count_higher_ids(const disperse_view *view) {
    uint32_t higher = view->robot_count - 1;
    DISPERSE_FOR_EACH_CROWD (crowd, view) higher -= disperse_count_below(crowd, view->id);
    return higher;
}

/* A robot that is alone is only placed, as it may have to slide later. */
static void act(const disperse_view *view, disperse_action *action) {
    if (!view->heard_count) return;
    disperse_id name = view->crowds[0].lowest;
    node_t *scratch =
        calloc((size_t)view->heard[view->heard_count - 1].sender + 1, sizeof *scratch);
    if (!scratch) abort();
    map_t map = draw_map(view, scratch);
    const node_t *here = find_node(&map, name);
    if (here && !map.crowded) {
        action->status = DISPERSE_SETTLED;
    } else if (here) {
        action->port = choose_port(&map, here, count_higher_ids(view));
        action->status = view->id == name && !action->port ? DISPERSE_PLACED : DISPERSE_ROAMING;
    }
    free(scratch);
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

DISPERSE_EXPORT_WITH(slide, .survives = DISPERSE_LOSSES | DISPERSE_CHANGES, .has_sight = true);
