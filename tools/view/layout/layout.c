#include "tools/view/layout/layout.h"

#include "common/alloc.h"
#include "common/hash.h"

#include <math.h>
#include <string.h>

static const double GOLDEN_ANGLE = 2.399963229728653;

size_t layout_search(const graph_t *graph, node_t source, uint32_t *distance, node_t *order) {
    for (node_t node = 0; node < graph->node_count; node++) distance[node] = UNREACHED;
    size_t count = 0;
    distance[order[count++] = source] = 0;
    for (size_t next = 0; next < count; next++) {
        node_t node = order[next];
        for (uint32_t arc = graph->first_arc[node]; arc < graph->first_arc[node + 1]; arc++)
            if (distance[graph->neighbour[arc]] == UNREACHED)
                distance[order[count++] = graph->neighbour[arc]] = distance[node] + 1;
    }
    return count;
}

static bool is_known(point_t point) {
    return fabs(point.x) < 1e100 && fabs(point.y) < 1e100; /* false for NaN too */
}

/* Into the unit square, leaving unknown points so. False if the known ones are all one. */
static bool normalise(point_t *points, size_t count) {
    point_t low = {INFINITY, INFINITY}, high = {-INFINITY, -INFINITY};
    for (size_t i = 0; i < count; i++) {
        if (!is_known(points[i])) points[i] = (point_t){NAN, NAN};
        low = (point_t){fmin(low.x, points[i].x), fmin(low.y, points[i].y)};
        high = (point_t){fmax(high.x, points[i].x), fmax(high.y, points[i].y)};
    }
    double side = fmax(high.x - low.x, high.y - low.y);
    if (!(side > 0)) return false;
    for (size_t i = 0; i < count; i++)
        points[i] = (point_t){(points[i].x - low.x) / side, (points[i].y - low.y) / side};
    return true;
}

static point_t mean_of_known_neighbours(const graph_t *graph, const point_t *points, node_t node) {
    point_t sum = {0};
    double count = 0;
    for (uint32_t port = 1; port <= graph_degree(graph, node); port++) {
        point_t other = points[graph_neighbour(graph, node, port)];
        if (!is_known(other)) continue;
        sum = (point_t){sum.x + other.x, sum.y + other.y};
        count++;
    }
    return count > 0 ? (point_t){sum.x / count, sum.y / count} : (point_t){0.5, 0.5};
}

/* A file may place only some nodes. The others go between their neighbours. */
static bool use_own_positions(const graph_t *graph, point_t *points, uint32_t *distance,
                              node_t *order) {
    size_t count = graph->node_count, known = 0;
    node_t anchor = 0;
    for (node_t node = 0; graph->positions && node < count; node++) {
        points[node] = graph->positions[node];
        if (is_known(points[node]) && !known++) anchor = node;
    }
    if (2 * known < count || !normalise(points, count)) return false;

    size_t reached = layout_search(graph, anchor, distance, order);
    for (size_t i = 0; i < reached + count; i++) {
        node_t node = i < reached ? order[i] : (node_t)(i - reached);
        if (!is_known(points[node])) points[node] = mean_of_known_neighbours(graph, points, node);
    }
    return true;
}

static int compare_points(const void *left, const void *right) {
    const point_t *a = *(point_t *const *)left, *b = *(point_t *const *)right;
    if (a->x != b->x) return COMPARE(a->x, b->x);
    return a->y != b->y ? COMPARE(a->y, b->y) : COMPARE(a, b);
}

/* Nodes on one spot go round it, like a sunflower's seeds. */
static void spread_twins(point_t *points, size_t count) {
    point_t **sorted = NEW_ARRAY(point_t *, count);
    for (size_t i = 0; i < count; i++) sorted[i] = &points[i];
    qsort(sorted, count, sizeof *sorted, compare_points);
    double gap = 0.15 / sqrt((double)count);
    for (size_t i = 1, first = 0; i < count; i++) {
        if (sorted[i]->x != sorted[first]->x || sorted[i]->y != sorted[first]->y) first = i;
        double rank = (double)(i - first);
        sorted[i]->x += gap * sqrt(rank) * cos(rank * GOLDEN_ANGLE);
        sorted[i]->y += gap * sqrt(rank) * sin(rank * GOLDEN_ANGLE);
    }
    free(sorted);
}

/* This is slow, and `disperse play` asks for one graph at every click, so the last is kept. */
static void relax(const graph_t *graph, point_t *points) {
    static struct {
        hash_t shape[2];
        point_t *points;
    } last;
    size_t count = graph->node_count;
    hash_t shape[] = {hash_of(graph->first_arc, (count + 1) * sizeof *graph->first_arc),
                      hash_of(graph->neighbour, graph->first_arc[count] * sizeof(node_t))};
    if (strcmp(shape[0].text, last.shape[0].text) == 0 &&
        strcmp(shape[1].text, last.shape[1].text) == 0) {
        memcpy(points, last.points, count * sizeof *points);
        return;
    }
    layout_by_stress(graph, points);
    layout_loosen(points, count);
    layout_turn_level(graph, points);
    memcpy(last.shape, shape, sizeof shape);
    free(last.points);
    last.points = alloc_copy(points, count, sizeof *points);
}

static void compute_positions(const graph_t *graph, point_t *points, bool connected) {
    size_t count = graph->node_count;
    if (count < 3 || !connected) { /* No run has a disconnected graph, but a record may claim it. */
        for (size_t i = 0; i < count; i++) {
            double angle = 2 * M_PI * (double)i / (double)count;
            points[i] = (point_t){(1 - cos(angle)) / 2, (1 + sin(angle)) / 2};
        }
    } else if (graph->edge_count == count - 1) {
        layout_tree(graph, points);
    } else {
        relax(graph, points);
    }
    normalise(points, count);
}

point_t *layout_graph(const graph_t *graph) {
    size_t count = graph->node_count;
    point_t *points = NEW_ARRAY(point_t, count);
    uint32_t *distance = NEW_ARRAY(uint32_t, count);
    node_t *order = NEW_ARRAY(node_t, count);
    if (!use_own_positions(graph, points, distance, order))
        compute_positions(graph, points, layout_search(graph, 0, distance, order) == count);
    spread_twins(points, count);
    free(distance);
    free(order);
    return points;
}
