/* Distances in the drawing follow distances in the graph. Pivot MDS (Brandes and Pich) gives a
 * first drawing, and stress majorisation improves it. In a large graph a node minds only its
 * neighbours and some pivots, each of which stands for the nodes nearest to it. */
#include "common/alloc.h"
#include "common/random.h"
#include "tools/view/layout/layout.h"

#include <math.h>

enum {
    MOST_TERMS = 500000, /* pairs of a node and a pivot, unless that leaves too few pivots */
    FEWEST_PIVOTS = 40,
    MOST_MDS_PIVOTS = 40,
    POWER_STEPS = 200,
    MOST_SWEEPS = 300,
    FEWEST_SWEEPS = 20,
    WORK = 40000000, /* terms over all sweeps */
};

typedef struct {
    size_t count, node_count;
    node_t *node;
    double *region;     /* how many nodes each stands for */
    uint32_t *distance; /* by node, then by pivot */
} pivots_t;

/* Each is the node farthest from those before it. */
static pivots_t choose_pivots(const graph_t *graph) {
    size_t nodes = graph->node_count, count = MIN(nodes, MAX(FEWEST_PIVOTS, MOST_TERMS / nodes));
    pivots_t pivots = {count, nodes, NEW_ARRAY(node_t, count), NEW_ARRAY(double, count),
                       NEW_ARRAY(uint32_t, count * nodes)};
    uint32_t *distance = NEW_ARRAY(uint32_t, nodes), *nearest = NEW_ARRAY(uint32_t, nodes);
    node_t *order = NEW_ARRAY(node_t, nodes), next = 0;
    for (uint32_t pivot = 0; pivot < count; pivot++) {
        layout_search(graph, pivots.node[pivot] = next, distance, order);
        uint32_t farthest = 0;
        for (node_t node = 0; node < nodes; node++) {
            uint32_t *row = &pivots.distance[node * count];
            row[pivot] = distance[node];
            if (row[pivot] < row[nearest[node]]) nearest[node] = pivot;
            if (row[nearest[node]] > farthest) farthest = row[nearest[next = node]];
        }
    }
    for (node_t node = 0; node < nodes; node++) pivots.region[nearest[node]]++;
    free(distance);
    free(nearest);
    free(order);
    return pivots;
}

/* ---- Pivot MDS ------------------------------------------------------------------------------- */

typedef struct {
    double at[MOST_MDS_PIVOTS]; /* those past the pivots in use stay 0 */
} vector_t;

static double dot(const vector_t *a, const vector_t *b) {
    double sum = 0;
    for (size_t i = 0; i < MOST_MDS_PIVOTS; i++) sum += a->at[i] * b->at[i];
    return sum;
}

static void add_scaled(vector_t *sum, double factor, const vector_t *added) {
    for (size_t i = 0; i < MOST_MDS_PIVOTS; i++) sum->at[i] += factor * added->at[i];
}

/* Squared distances to the first pivots, less the means of their rows and columns. */
static vector_t *centred_rows(const pivots_t *pivots) {
    size_t used = MIN(pivots->count, MOST_MDS_PIVOTS), nodes = pivots->node_count;
    vector_t *rows = NEW_ARRAY(vector_t, nodes), column_means = {0};
    for (size_t node = 0; node < nodes; node++) {
        const uint32_t *distance = &pivots->distance[node * pivots->count];
        double mean = 0;
        for (size_t i = 0; i < used; i++) mean += pow(distance[i], 2) / (double)used;
        for (size_t i = 0; i < used; i++) rows[node].at[i] = pow(distance[i], 2) - mean;
        add_scaled(&column_means, 1 / (double)nodes, &rows[node]);
    }
    for (size_t node = 0; node < nodes; node++) add_scaled(&rows[node], -1, &column_means);
    return rows;
}

/* The symmetric matrix's greatest eigenvector that is at right angles to `other`. */
static vector_t main_axis(const vector_t *matrix, const vector_t *other, random_t *random) {
    vector_t axis;
    for (size_t i = 0; i < MOST_MDS_PIVOTS; i++) axis.at[i] = (double)random_below(random, 1000);
    for (int step = 0; step < POWER_STEPS; step++) {
        vector_t product;
        for (size_t i = 0; i < MOST_MDS_PIVOTS; i++) product.at[i] = dot(&matrix[i], &axis);
        add_scaled(&product, -dot(&product, other), other);
        axis = (vector_t){0};
        add_scaled(&axis, 1 / fmax(sqrt(dot(&product, &product)), 1e-30), &product);
    }
    return axis;
}

static void place_by_mds(const pivots_t *pivots, point_t *points, random_t *random) {
    vector_t *rows = centred_rows(pivots), matrix[MOST_MDS_PIVOTS] = {0};
    for (size_t node = 0; node < pivots->node_count; node++)
        for (size_t i = 0; i < MOST_MDS_PIVOTS; i++)
            add_scaled(&matrix[i], rows[node].at[i], &rows[node]);
    vector_t x = main_axis(matrix, &(vector_t){0}, random), y = main_axis(matrix, &x, random);
    for (size_t node = 0; node < pivots->node_count; node++)
        points[node] = (point_t){dot(&rows[node], &x), dot(&rows[node], &y)};
    free(rows);
}

/* ---- Stress ---------------------------------------------------------------------------------- */

static double apart(point_t a, point_t b) {
    return sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
}

/* To the graph's own scale. Nodes that no pivot tells apart would stay on one spot unshaken. */
static void scale_and_shake(const pivots_t *pivots, point_t *points, random_t *random) {
    double drawn = 0, wanted = 0;
    for (size_t node = 0; node < pivots->node_count; node++) {
        drawn += apart(points[node], points[pivots->node[0]]);
        wanted += pivots->distance[node * pivots->count];
    }
    double scale = wanted / fmax(drawn, 1e-30);
    for (size_t node = 0; node < pivots->node_count; node++) {
        points[node].x = points[node].x * scale + 1e-4 * (double)random_below(random, 1000);
        points[node].y = points[node].y * scale + 1e-4 * (double)random_below(random, 1000);
    }
}

typedef struct {
    double x, y, weight;
} pull_t;

/* Towards the point at `distance` from `other`, on the line to `own`. */
static inline void add_pull(pull_t *pull, point_t own, point_t other, double distance,
                            double weight) {
    double stretch = distance / (apart(own, other) + 1e-9);
    pull->x += weight * (other.x + stretch * (own.x - other.x));
    pull->y += weight * (other.y + stretch * (own.y - other.y));
    pull->weight += weight;
}

static void relax(const graph_t *graph, const pivots_t *pivots, point_t *points, node_t node) {
    pull_t pull = {0};
    for (uint32_t port = 1; port <= graph_degree(graph, node); port++)
        add_pull(&pull, points[node], points[graph_neighbour(graph, node, port)], 1, 1);
    for (size_t i = 0; i < pivots->count; i++) {
        double distance = pivots->distance[node * pivots->count + i];
        if (distance < 2) continue;
        /* A pivot close by stands for little more than itself. */
        double stands_for = MIN(pivots->region[i], distance);
        add_pull(&pull, points[node], points[pivots->node[i]], distance,
                 stands_for / (distance * distance));
    }
    points[node] = (point_t){pull.x / pull.weight, pull.y / pull.weight};
}

void layout_by_stress(const graph_t *graph, point_t *points) {
    random_t random = random_seeded(1, RANDOM_GRAPH);
    pivots_t pivots = choose_pivots(graph);
    place_by_mds(&pivots, points, &random);
    scale_and_shake(&pivots, points, &random);
    size_t terms = pivots.count * pivots.node_count + 2 * (size_t)graph->edge_count;
    for (size_t sweeps = MIN(MOST_SWEEPS, MAX(FEWEST_SWEEPS, WORK / terms)); sweeps; sweeps--)
        for (node_t node = 0; node < graph->node_count; node++) relax(graph, &pivots, points, node);
    free(pivots.node);
    free(pivots.region);
    free(pivots.distance);
}
