#include "tools/lab/small_graphs.h"

#include "coordinator/graph/measure.h"

enum { MAX_NODES = 10 };

/* A graph as a set of edges: a bit for each pair of nodes. */
typedef uint64_t edges_t;

static edges_t edge(node_t a, node_t b) {
    node_t low = MIN(a, b), high = MAX(a, b);
    return a == b ? 0 : (edges_t)1 << (high * (high - 1) / 2 + low);
}

static graph_t *graph_of(edges_t edges, uint32_t node_count) {
    uint32_t degrees[MAX_NODES] = {0};
    node_t neighbours[MAX_NODES * MAX_NODES] = {0};
    size_t arc_count = 0;
    for (node_t a = 0; a < node_count; a++) {
        for (node_t b = 0; b < node_count; b++) {
            if (!(edges & edge(a, b))) continue;
            neighbours[arc_count++] = b;
            degrees[a]++;
        }
    }
    err_t never;
    return graph_from_ports(node_count, degrees, arc_count, neighbours, &never);
}

static edges_t swapped(edges_t edges, uint32_t node_count, node_t a, node_t b) {
    for (node_t other = 0; other < node_count; other++)
        if (other != a && other != b && !(edges & edge(a, other)) != !(edges & edge(b, other)))
            edges ^= edge(a, other) | edge(b, other);
    return edges;
}

/* Marks every renumbering of the nodes from `first` on. */
static void mark_isomorphs(bool *seen, edges_t edges, uint32_t node_count, node_t first) {
    seen[edges] = true;
    for (node_t other = first; other < node_count; other++)
        mark_isomorphs(seen, swapped(edges, node_count, first, other), node_count, first + 1);
}

graphs_t all_connected_graphs(uint32_t node_count) {
    graphs_t graphs = {0};
    edges_t end = edge(0, node_count);
    bool *seen = NEW_ARRAY(bool, end);
    for (edges_t edges = 0; edges < end; edges++) {
        if (seen[edges]) continue;
        mark_isomorphs(seen, edges, node_count, 0);
        graph_t *graph = graph_of(edges, node_count);
        if (graph_component_count(graph) == 1) {
            VEC_PUSH(&graphs, graph);
        } else {
            graph_destroy(&graph);
        }
    }
    free(seen);
    return graphs;
}

static int compare_codes(const void *a, const void *b) {
    return COMPARE(*(const uint32_t *)a, *(const uint32_t *)b);
}

/* The subtree as balanced brackets, 1 to open and 0 to close, with its children's in order. */
static uint32_t rooted_code(edges_t edges, uint32_t node_count, node_t root, node_t parent) {
    uint32_t children[MAX_NODES], code = 1;
    size_t count = 0;
    for (node_t child = 0; child < node_count; child++)
        if (child != parent && (edges & edge(root, child)))
            children[count++] = rooted_code(edges, node_count, child, root);
    qsort(children, count, sizeof *children, compare_codes);
    for (size_t i = 0; i < count; i++)
        code = code << (32 - __builtin_clz(children[i])) | children[i];
    return code << 1;
}

typedef struct {
    uint32_t node_count;
    VEC(uint32_t) codes;
    graphs_t trees;
} forest_t;

static void keep_if_new(forest_t *forest, edges_t edges) {
    uint32_t code = 0;
    for (node_t root = 0; root < forest->node_count; root++) {
        uint32_t rooted = rooted_code(edges, forest->node_count, root, root);
        code = MAX(code, rooted);
    }
    FOR_EACH (known, &forest->codes)
        if (*known == code) return;
    VEC_PUSH(&forest->codes, code);
    VEC_PUSH(&forest->trees, graph_of(edges, forest->node_count));
}

/* In breadth-first order parents never go down, so those numberings are enough. */
static void grow_trees(forest_t *forest, edges_t edges, node_t node, node_t first_parent) {
    if (node == forest->node_count) {
        keep_if_new(forest, edges);
        return;
    }
    for (node_t parent = first_parent; parent < node; parent++)
        grow_trees(forest, edges | edge(parent, node), node + 1, parent);
}

graphs_t all_trees(uint32_t node_count) {
    forest_t forest = {node_count};
    grow_trees(&forest, 0, 1, 0);
    VEC_FREE(&forest.codes);
    return forest.trees;
}
