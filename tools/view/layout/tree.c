/* A tree hangs from its centre, and each subtree gets a strip as wide as it has leaves. A bushy
 * tree is bent into a disc, whose strips are wedges. */
#include "common/alloc.h"
#include "tools/view/layout/layout.h"

#include <math.h>

enum { MOST_LEAVES_IN_A_ROW = 64, MOST_LEAVES_A_LEVEL = 20 };
static const double HEIGHT_OVER_WIDTH = 0.56;

static node_t parent_of(const graph_t *graph, const uint32_t *depth, node_t node) {
    uint32_t port = 1;
    while (depth[graph_neighbour(graph, node, port)] > depth[node]) port++;
    return graph_neighbour(graph, node, port);
}

/* The middle of a longest path. */
static node_t centre_of(const graph_t *graph, uint32_t *depth, node_t *order) {
    node_t last = graph->node_count - 1;
    layout_search(graph, 0, depth, order);
    layout_search(graph, order[last], depth, order);
    node_t centre = order[last];
    for (uint32_t steps = depth[centre] / 2; steps; steps--)
        centre = parent_of(graph, depth, centre);
    return centre;
}

typedef struct {
    uint32_t leaves;
    uint32_t next; /* where the strip of its next child starts */
} strip_t;

void layout_tree(const graph_t *graph, point_t *points) {
    size_t count = graph->node_count;
    uint32_t *depth = NEW_ARRAY(uint32_t, count);
    node_t *order = NEW_ARRAY(node_t, count);
    strip_t *strips = NEW_ARRAY(strip_t, count);
    node_t root = centre_of(graph, depth, order);
    layout_search(graph, root, depth, order);

    for (size_t i = count - 1; i > 0; i--) {
        strip_t *strip = &strips[order[i]];
        strip->leaves = MAX(strip->leaves, 1);
        strips[parent_of(graph, depth, order[i])].leaves += strip->leaves;
    }
    for (size_t i = 1; i < count; i++) {
        strip_t *strip = &strips[order[i]], *parent = &strips[parent_of(graph, depth, order[i])];
        strip->next = parent->next;
        parent->next += strip->leaves;
    }
    double width = strips[root].leaves, height = depth[order[count - 1]];
    bool in_rows = width <= MOST_LEAVES_IN_A_ROW || width <= MOST_LEAVES_A_LEVEL * height;
    for (node_t node = 0; node < count; node++) {
        const strip_t *strip = &strips[node];
        bool is_leaf = node != root && graph_degree(graph, node) == 1;
        double across = (strip->next + (is_leaf ? 0.5 : -0.5 * strip->leaves)) / width;
        double down = depth[node] / height, angle = 2 * M_PI * across;
        points[node] = in_rows ? (point_t){across, down * HEIGHT_OVER_WIDTH}
                               : (point_t){down * cos(angle), down * sin(angle)};
    }
    free(depth);
    free(order);
    free(strips);
}
