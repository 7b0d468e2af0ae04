/* Random connected graphs. Digests depend on every draw that is made here. */
#include "coordinator/graph/measure.h"
#include "coordinator/graph/shapes.h"

#include <inttypes.h>

/* A hash set of unordered pairs of different nodes. */
typedef struct {
    uint64_t *keys; /* 0 in an empty slot */
    size_t mask;
} pair_set;

static pair_set pair_set_new(uint64_t capacity) {
    size_t slot_count = 4;
    while (slot_count <= capacity + capacity / 4) slot_count *= 2;
    return (pair_set){NEW_ARRAY(uint64_t, slot_count), slot_count - 1};
}

static uint64_t key_of(node_t a, node_t b) {
    return (uint64_t)MIN(a, b) << 32 | MAX(a, b);
}

static uint64_t *slot_of(const pair_set *set, uint64_t key) {
    size_t at = random_mix(key) & set->mask;
    while (set->keys[at] && set->keys[at] != key) at = (at + 1) & set->mask;
    return &set->keys[at];
}

static bool is_free(const pair_set *set, node_t a, node_t b) {
    return a != b && !*slot_of(set, key_of(a, b));
}

/* False for a loop or a pair that is taken already. */
static bool take(pair_set *set, node_t a, node_t b) {
    if (!is_free(set, a, b)) return false;
    *slot_of(set, key_of(a, b)) = key_of(a, b);
    return true;
}

static void join_free_pairs(shape_t *shape, const pair_set *taken) {
    for (node_t node = 0; node < shape->node_count; node++)
        for (node_t other = 0; other < node; other++)
            if (is_free(taken, other, node)) shape_join(shape, other, node);
}

static node_t any_node(shape_t *shape) {
    return (node_t)random_below(&shape->random, shape->node_count);
}

/* Uniform over labelled trees: decodes a random Prüfer sequence. */
static void join_random_tree(shape_t *shape) {
    uint32_t n = shape->node_count;
    if (n < 2) return;
    node_t *parents = NEW_ARRAY(node_t, n);
    uint32_t *children = NEW_ARRAY(uint32_t, n);
    for (uint32_t i = 0; i < n - 1; i++)
        children[parents[i] = i < n - 2 ? any_node(shape) : n - 1]++;
    for (node_t scanned = 0, joined = 0; joined < n - 1; scanned++) {
        for (node_t leaf = scanned; leaf <= scanned && children[leaf] == 0;) {
            shape_join(shape, leaf, parents[joined]);
            leaf = parents[joined++];
            children[leaf]--;
        }
    }
    free(children);
    free(parents);
}

bool make_tree(shape_t *shape, err_t *err) {
    if (!shape_begin(shape, shape->a, shape->a, err)) return false;
    join_random_tree(shape);
    return true;
}

/* A random tree and more random edges. A dense graph draws the edges that it lacks instead. */
bool make_gnm(shape_t *shape, err_t *err) {
    uint64_t n = shape->a, m = shape->b, most = pairs_of(n);
    if (n > 0 && n <= GRAPH_MAX_NODES && (m < n - 1 || m > most))
        return FAIL(err, "a connected graph of %u nodes has from %u to %" PRIu64 " edges", shape->a,
                    shape->a - 1, most);
    if (!shape_begin(shape, n, m, err)) return false;
    join_random_tree(shape);

    bool dense = m - (n - 1) > most - m;
    uint64_t draws = dense ? most - m : m - (n - 1);
    pair_set taken = pair_set_new(n + draws);
    FOR_EACH (edge, &shape->edges) take(&taken, edge->from, edge->to);
    while (draws > 0) {
        node_t from = any_node(shape), to = any_node(shape);
        if (!take(&taken, from, to)) continue;
        if (!dense) shape_join(shape, from, to);
        draws--;
    }
    if (dense) join_free_pairs(shape, &taken);
    free(taken.keys);
    return true;
}

/* Each node `copies` times, in random order. */
static node_t *shuffled_nodes(shape_t *shape, uint32_t copies) {
    size_t count = (size_t)shape->node_count * copies;
    node_t *nodes = NEW_ARRAY(node_t, count);
    for (node_t node = 0, *next = nodes; node < shape->node_count; node++)
        for (uint32_t copy = 0; copy < copies; copy++) *next++ = node;
    random_shuffle(&shape->random, nodes, count);
    return nodes;
}

/* Gives a and b an edge each by cutting some edge c-d and joining a-c and b-d. */
static bool splice(shape_t *shape, pair_set *taken, node_t a, node_t b) {
    enum { TRIES = 200 };
    for (int try = 0; try < TRIES && shape->edges.count > 0; try++) {
        edge_t *cut = &shape->edges.items[random_below(&shape->random, shape->edges.count)];
        node_t c = try % 2 ? cut->from : cut->to, d = try % 2 ? cut->to : cut->from;
        if (!is_free(taken, a, c) || !is_free(taken, b, d) || key_of(a, c) == key_of(b, d))
            continue;
        take(taken, a, c);
        take(taken, b, d);
        *cut = (edge_t){a, c};
        shape_join(shape, b, d);
        return true;
    }
    return false;
}

/* Pairs the ends of edges at random, and splices in the pairs that would be loops or repeats. */
static bool try_pairing(shape_t *shape, uint32_t degree) {
    size_t end_count = (size_t)shape->node_count * degree, left = 0;
    node_t *ends = shuffled_nodes(shape, degree);
    pair_set taken = pair_set_new(end_count);
    shape->edges.count = 0;
    for (size_t i = 0; i < end_count; i += 2) {
        if (take(&taken, ends[i], ends[i + 1])) {
            shape_join(shape, ends[i], ends[i + 1]);
        } else {
            ends[left++] = ends[i];
            ends[left++] = ends[i + 1];
        }
    }
    while (left > 0 && splice(shape, &taken, ends[left - 2], ends[left - 1])) left -= 2;
    free(taken.keys);
    free(ends);
    return left == 0;
}

static bool is_connected(const shape_t *shape) {
    edges_t copy = {0};
    VEC_APPEND(&copy, shape->edges.items, shape->edges.count);
    graph_t *graph = graph_from_edges(shape->node_count, &copy);
    bool connected = graph_component_count(graph) == 1;
    graph_destroy(&graph);
    return connected;
}

static void complement(shape_t *shape) {
    pair_set taken = pair_set_new(shape->edges.count);
    FOR_EACH (edge, &shape->edges) take(&taken, edge->from, edge->to);
    shape->edges.count = 0;
    join_free_pairs(shape, &taken);
    free(taken.keys);
}

static void join_random_cycle(shape_t *shape) {
    node_t *order = shuffled_nodes(shape, 1);
    for (uint32_t i = 0; i < shape->node_count; i++)
        shape_join(shape, order[i], order[(i + 1) % shape->node_count]);
    free(order);
}

bool make_regular(shape_t *shape, err_t *err) {
    uint32_t n = shape->a, degree = shape->b;
    uint64_t end_count = (uint64_t)n * degree;
    if (degree >= n) return FAIL(err, "the degree must be less than the number of nodes");
    if (end_count % 2) return FAIL(err, "the number of nodes or the degree must be even");
    if (degree < 2 && n > degree + 1)
        return FAIL(err, "no connected graph of %u nodes has degree %u", n, degree);
    if (!shape_begin(shape, n, end_count / 2, err)) return false;

    if (degree == 2) {
        join_random_cycle(shape);
    } else if (2 * degree >= n - 1) { /* dense enough to be connected */
        while (!try_pairing(shape, n - 1 - degree)) continue;
        complement(shape);
    } else {
        while (!try_pairing(shape, degree) || !is_connected(shape)) continue;
    }
    return true;
}
