/* --changes. Every graph is connected and simple, and has the nodes of the given one. */
#include "common/text.h"
#include "coordinator/adversary/parts.h"
#include "coordinator/graph/load.h"
#include "coordinator/graph/measure.h"

#include <inttypes.h>

/* The lists of neighbours are sound by construction. */
static graph_t *graph_of_lists(uint32_t nodes, uint32_t *degrees, node_t *neighbours) {
    size_t arcs = 0;
    for (node_t node = 0; node < nodes; node++) arcs += degrees[node];
    err_t impossible;
    graph_t *graph = graph_from_ports(nodes, degrees, arcs, neighbours, &impossible);
    free(neighbours);
    free(degrees);
    return graph;
}

static uint32_t reverse_arc(const graph_t *graph, uint32_t arc) {
    return graph->first_arc[graph->neighbour[arc]] + graph->entry_port[arc] - 1;
}

/* Drops each edge one of whose arcs is marked, and closes up the other ports in order. Frees the
 * marks. */
static graph_t *graph_without(const graph_t *graph, bool *is_cut) {
    uint32_t *degrees = NEW_ARRAY(uint32_t, graph->node_count);
    node_t *neighbours = NEW_ARRAY(node_t, 2 * (size_t)graph->edge_count), *next = neighbours;
    for (node_t node = 0; node < graph->node_count; node++) {
        for (uint32_t arc = graph->first_arc[node]; arc < graph->first_arc[node + 1]; arc++) {
            if (is_cut[arc] || is_cut[reverse_arc(graph, arc)]) continue;
            *next++ = graph->neighbour[arc];
            degrees[node]++;
        }
    }
    free(is_cut);
    return graph_of_lists(graph->node_count, degrees, neighbours);
}

static graph_t *cut_as_given(const changes_t *changes, const graph_t *graph, uint64_t round) {
    bool *is_cut = NEW_ARRAY(bool, 2 * (size_t)graph->edge_count);
    FOR_EACH (cut, &changes->cuts) is_cut[cut->subject] |= spell_covers(cut, round);
    return graph_without(graph, is_cut);
}

static node_t find_root(node_t *parent, node_t node) {
    while (parent[node] != node) node = parent[node] = parent[parent[node]];
    return node;
}

/* Keeps a random spanning tree, and each other edge by the toss of a coin. */
static graph_t *cut_at_random(const graph_t *graph, random_t *random) {
    VEC(uint32_t) edges = {0}; /* each by its lower arc */
    for (uint32_t arc = 0; arc < 2 * graph->edge_count; arc++)
        if (arc < reverse_arc(graph, arc)) VEC_PUSH(&edges, arc);
    random_shuffle(random, edges.items, edges.count);
    node_t *parent = NEW_ARRAY(node_t, graph->node_count);
    for (node_t node = 0; node < graph->node_count; node++) parent[node] = node;

    bool *is_cut = NEW_ARRAY(bool, 2 * edges.count);
    FOR_EACH (arc, &edges) {
        node_t a = find_root(parent, graph->neighbour[*arc]);
        node_t b = find_root(parent, graph->neighbour[reverse_arc(graph, *arc)]);
        parent[a] = b;
        is_cut[*arc] = a == b && random_below(random, 2);
    }
    free(parent);
    VEC_FREE(&edges);
    return graph_without(graph, is_cut);
}

/* A random graph with as many edges, and random ports. */
static graph_t *rewire(const graph_t *graph, random_t *random) {
    char source[32];
    snprintf(source, sizeof source, "gnm:%u,%u", graph->node_count, graph->edge_count);
    err_t impossible;
    return graph_load(&(graph_request){source, random_next(random), .random_ports = true},
                      &impossible);
}

/* The tree in which each node of `order` but the first hangs on order[above[i]]. */
static graph_t *tree_of(uint32_t nodes, const node_t *order, const uint32_t *above,
                        random_t *random) {
    uint32_t *degrees = NEW_ARRAY(uint32_t, nodes), *ends = NEW_ARRAY(uint32_t, nodes);
    for (uint32_t i = 1; i < nodes; i++) degrees[order[i]]++, degrees[order[above[i]]]++;
    for (node_t node = 1; node < nodes; node++) ends[node] = ends[node - 1] + degrees[node - 1];
    node_t *neighbours = NEW_ARRAY(node_t, 2 * (size_t)nodes);
    for (uint32_t i = 1; i < nodes; i++) {
        neighbours[ends[order[i]]++] = order[above[i]];
        neighbours[ends[order[above[i]]]++] = order[i];
    }
    for (node_t node = 0; node < nodes; node++)
        random_shuffle(random, neighbours + ends[node] - degrees[node], degrees[node]);
    free(ends);
    return graph_of_lists(nodes, degrees, neighbours);
}

/* The fullest node, the other occupied ones and then the free ones, each kind in a random order.
 * Returns how many are occupied. */
static uint32_t order_by_crowding(const world_t *world, const onset_t *onset, random_t *random,
                                  node_t *order) {
    uint32_t nodes = world->graph->node_count, *robots = NEW_ARRAY(uint32_t, nodes), occupied = 0;
    for (disperse_id robot = 1; robot <= world->robot_count; robot++)
        if (survives_onset(world, robot, onset)) robots[world_node_of(world, robot)]++;
    for (node_t node = 0, free_from = nodes; node < nodes; node++)
        order[robots[node] ? occupied++ : --free_from] = node;
    random_shuffle(random, order, occupied);
    random_shuffle(random, order + occupied, nodes - occupied);
    for (uint32_t i = 1; i < occupied; i++) {
        if (robots[order[i]] <= robots[order[0]]) continue;
        node_t fuller = order[i];
        order[i] = order[0];
        order[0] = fuller;
    }
    free(robots);
    return occupied;
}

/* One edge alone leads to a free node, so no algorithm gains more than one node a round. The tree
 * is a path with the fullest node at the far end, or two stars whose centres are joined. */
static graph_t *wall_in(const world_t *world, const onset_t *onset, random_t *random) {
    uint32_t nodes = world->graph->node_count, *above = NEW_ARRAY(uint32_t, nodes);
    node_t *order = NEW_ARRAY(node_t, nodes);
    uint32_t occupied = order_by_crowding(world, onset, random, order);
    bool stars = occupied && random_below(random, 2);
    for (uint32_t i = 1; i < nodes; i++) {
        uint32_t centre = i > occupied ? occupied : i > 1 ? MIN(occupied - 1, 1) : 0;
        above[i] = stars ? centre : i - 1;
    }
    graph_t *graph = tree_of(nodes, order, above, random);
    free(order);
    free(above);
    return graph;
}

/* A node's name may hold a dash too, so each dash is tried. */
static bool read_edge(const void *context, const char *text, uint32_t *arc, err_t *err) {
    const graph_t *graph = context;
    for (const char *dash = text; (dash = strchr(dash, '-')); dash++) {
        char *first = alloc_printf("%.*s", (int)(dash - text), text);
        node_t a, b;
        bool are_nodes = graph_has_node(graph, first, &a) && graph_has_node(graph, dash + 1, &b);
        free(first);
        if (!are_nodes) continue;
        for (*arc = graph->first_arc[a]; *arc < graph->first_arc[a + 1]; ++*arc)
            if (graph->neighbour[*arc] == b) return true;
    }
    return FAIL(err, "'%s' is no edge of the graph, written as NODE-NODE", text);
}

static bool check_connected(const changes_t *changes, const graph_t *graph, err_t *err) {
    FOR_EACH (cut, &changes->cuts) {
        graph_t *rest = cut_as_given(changes, graph, cut->first);
        bool connected = graph_components(rest).count == 1;
        graph_destroy(&rest);
        if (!connected)
            return FAIL(err, "the cuts of round %" PRIu64 " would disconnect the graph",
                        cut->first);
    }
    return true;
}

bool changes_read(changes_t *changes, const char *text, const graph_t *graph, err_t *err) {
    static const char *const names[] = {
        [CHANGES_CUT] = "cut", [CHANGES_REWIRE] = "rewire", [CHANGES_NASTY] = "nasty"};
    for (changes->form = CHANGES_CUT; changes->form < CHANGES_GIVEN; changes->form++)
        if (strcmp(text, names[changes->form]) == 0) return true;
    const char *list = text_after(text, "cut:");
    if (!list) return FAIL(err, "it takes none, cut, rewire, nasty or cut:NODE-NODE@ROUND,...");
    return spells_read(&changes->cuts, list, read_edge, graph, err) &&
           check_connected(changes, graph, err);
}

static bool cuts_change_in(const changes_t *changes, uint64_t round) {
    FOR_EACH (cut, &changes->cuts)
        if (cut->first == round || cut->last + 1 == round) return true;
    return false;
}

void changes_plan(const changes_t *changes, uint64_t seed, const world_t *world, onset_t *onset) {
    const graph_t *given = world->given_graph;
    random_t random = draws_of(seed, RANDOM_CHANGES, onset->round);
    if (given->node_count == 1) return;
    if (changes->form == CHANGES_CUT) onset->graph = cut_at_random(given, &random);
    if (changes->form == CHANGES_REWIRE) onset->graph = rewire(given, &random);
    if (changes->form == CHANGES_NASTY) onset->graph = wall_in(world, onset, &random);
    if (cuts_change_in(changes, onset->round))
        onset->graph = cut_as_given(changes, given, onset->round);
}
