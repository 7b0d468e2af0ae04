#include "coordinator/graph/measure.h"

#include "common/alloc.h"

#include <string.h>

enum { ALWAYS_EXACT_NODES = 1500, LEAST_SEARCHES = 5, SEARCH_BUDGET = 60000000 /* steps */ };

static void forget(const graph_t *graph, uint32_t *distance) {
    memset(distance, 0xff, graph->node_count * sizeof *distance);
}

/* Breadth first, through the nodes that have no distance yet. Returns how many it reached; they
 * are left in queue[], nearest first. */
static uint32_t search(const graph_t *graph, node_t from, uint32_t *distance, node_t *queue) {
    uint32_t reached = 1;
    queue[0] = from;
    distance[from] = 0;
    for (uint32_t head = 0; head < reached && reached < graph->node_count; head++) {
        node_t node = queue[head];
        for (uint32_t arc = graph->first_arc[node]; arc < graph->first_arc[node + 1]; arc++) {
            node_t to = graph->neighbour[arc];
            if (distance[to] != UINT32_MAX) continue;
            distance[to] = distance[node] + 1;
            queue[reached++] = to;
        }
    }
    return reached;
}

components_t graph_components(const graph_t *graph) {
    components_t components = {0};
    uint32_t *distance = NEW_ARRAY(uint32_t, graph->node_count);
    node_t *queue = NEW_ARRAY(node_t, graph->node_count);
    forget(graph, distance);
    for (node_t node = 0; node < graph->node_count; node++) {
        if (distance[node] != UINT32_MAX) continue;
        uint32_t size = search(graph, node, distance, queue);
        components.count++;
        if (size <= components.largest_size) continue;
        components.largest_size = size;
        components.largest_member = node;
    }
    free(queue);
    free(distance);
    return components;
}

uint32_t graph_component_count(const graph_t *graph) {
    return graph_components(graph).count;
}

uint32_t graph_distances(const graph_t *graph, node_t from, uint32_t *distance) {
    node_t *queue = NEW_ARRAY(node_t, graph->node_count);
    forget(graph, distance);
    uint32_t greatest = distance[queue[search(graph, from, distance, queue) - 1]];
    free(queue);
    return greatest;
}

/* What the searches so far say about eccentricities, a node's greatest distance to another. One
 * search bounds them all, by the triangle inequality; the diameter is the greatest of them. */
typedef struct {
    uint32_t *at_least, *at_most; /* by node */
    uint32_t lower, upper;        /* of the diameter */
    node_t remotest, central;     /* the best nodes to search from next */
} bounds_t;

static void tighten(bounds_t *bounds, uint32_t node_count, const uint32_t *distance,
                    uint32_t eccentricity) {
    uint32_t highest = 0, lowest = UINT32_MAX;
    bounds->lower = MAX(bounds->lower, eccentricity);
    for (node_t node = 0; node < node_count; node++) {
        uint32_t far = MAX(distance[node], eccentricity - distance[node]);
        uint32_t least = bounds->at_least[node] = MAX(bounds->at_least[node], far);
        uint32_t most = MIN(bounds->at_most[node], eccentricity + distance[node]);
        bounds->at_most[node] = most;
        if (most > highest) {
            highest = most;
            bounds->remotest = node;
        }
        if (least < most && least < lowest) {
            lowest = least;
            bounds->central = node;
        }
    }
    bounds->upper = MIN(bounds->upper, highest);
}

static uint32_t bound_diameter(const graph_t *graph, uint64_t searches, bool *exact) {
    uint64_t n = graph->node_count, m = graph->edge_count;
    *exact = true;
    if (2 * m == n * (n - 1)) return n > 1; /* a clique, where no search tells of another node */

    uint32_t *scratch = NEW_ARRAY(uint32_t, 3 * n), *distance = scratch;
    bounds_t bounds = {.at_least = scratch + n, .at_most = scratch + 2 * n, .upper = UINT32_MAX};
    forget(graph, bounds.at_most);
    for (uint64_t done = 0; done < searches && bounds.lower < bounds.upper; done++) {
        node_t from = done % 2 ? bounds.remotest : bounds.central;
        tighten(&bounds, graph->node_count, distance, graph_distances(graph, from, distance));
        /* In a tree, the node farthest from any other ends a longest path. */
        if (m + 1 == n && done == 1) bounds.upper = bounds.lower;
    }
    free(scratch);
    *exact = bounds.lower == bounds.upper;
    return bounds.upper;
}

uint32_t graph_diameter(const graph_t *graph, bool *exact) {
    uint64_t n = graph->node_count, m = graph->edge_count;
    uint64_t searches = n <= ALWAYS_EXACT_NODES ? n : LEAST_SEARCHES + SEARCH_BUDGET / (4 * n + m);
    return bound_diameter(graph, searches, exact);
}

uint32_t graph_exact_diameter(const graph_t *graph) {
    bool exact;
    return bound_diameter(graph, UINT64_MAX, &exact);
}
