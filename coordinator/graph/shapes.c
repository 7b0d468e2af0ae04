#include "coordinator/graph/shapes.h"

#include <math.h>

bool shape_begin(shape_t *shape, uint64_t node_count, uint64_t edge_count, err_t *err) {
    if (node_count == 0) return FAIL(err, "a graph needs at least 1 node");
    if (!graph_check_size(node_count, edge_count, err)) return false;
    shape->node_count = (uint32_t)node_count;
    VEC_RESERVE(&shape->edges, edge_count);
    return true;
}

static bool make_clique_with_tail(shape_t *shape, uint32_t clique, uint64_t tail, err_t *err) {
    if (!shape_begin(shape, clique + tail, pairs_of(clique) + tail, err)) return false;
    if (clique == 0) return FAIL(err, "the clique needs at least 1 node");
    for (node_t node = 0; node < clique; node++)
        for (node_t other = 0; other < node; other++) shape_join(shape, other, node);
    for (node_t node = clique; node < shape->node_count; node++) shape_join(shape, node - 1, node);
    return true;
}

bool make_complete(shape_t *shape, err_t *err) {
    return make_clique_with_tail(shape, shape->a, 0, err);
}

bool make_lollipop(shape_t *shape, err_t *err) {
    return make_clique_with_tail(shape, shape->a, shape->b, err);
}

static bool make_lattice(shape_t *shape, uint32_t width, uint32_t height, bool wraps, err_t *err) {
    uint64_t node_count = (uint64_t)width * height;
    if (!shape_begin(shape, node_count, height > 1 ? 2 * node_count : node_count, err))
        return false;
    for (uint32_t y = 0; y < height; y++) {
        for (uint32_t x = 0; x < width; x++) {
            node_t node = y * width + x;
            if (x > 0) shape_join(shape, node, node - 1);
            if (y > 0) shape_join(shape, node, node - width);
            if (wraps && x > 1 && x == width - 1) shape_join(shape, node, y * width);
            if (wraps && y > 1 && y == height - 1) shape_join(shape, node, x);
        }
    }
    return true;
}

bool make_path(shape_t *shape, err_t *err) {
    return make_lattice(shape, shape->a, 1, false, err);
}

bool make_ring(shape_t *shape, err_t *err) {
    return make_lattice(shape, shape->a, 1, true, err);
}

bool make_grid(shape_t *shape, err_t *err) {
    return make_lattice(shape, shape->a, shape->b, false, err);
}

bool make_torus(shape_t *shape, err_t *err) {
    return make_lattice(shape, shape->a, shape->b, true, err);
}

bool make_hypercube(shape_t *shape, err_t *err) {
    uint64_t node_count = UINT64_C(1) << MIN(shape->a, 32);
    if (!shape_begin(shape, node_count, node_count / 2 * shape->a, err)) return false;
    for (node_t node = 0; node < node_count; node++)
        for (uint32_t bit = 1; bit <= node; bit <<= 1)
            if (node & bit) shape_join(shape, node ^ bit, node);
    return true;
}

/* Nodes are numbered level by level. */
static bool make_heap(shape_t *shape, uint64_t node_count, uint32_t arity, err_t *err) {
    if (!shape_begin(shape, node_count, node_count - 1, err)) return false;
    for (node_t node = 1; node < node_count; node++) shape_join(shape, (node - 1) / arity, node);
    return true;
}

bool make_star(shape_t *shape, err_t *err) {
    return make_heap(shape, shape->a, UINT32_MAX, err);
}

bool make_kary(shape_t *shape, err_t *err) {
    if (shape->a == 0) return FAIL(err, "the arity must be at least 1");
    uint64_t node_count = 1;
    for (uint32_t depth = 0; depth < shape->b && node_count <= GRAPH_MAX_NODES; depth++)
        node_count = node_count * shape->a + 1;
    return make_heap(shape, node_count, shape->a, err);
}

static double radius_for(uint32_t count) {
    return fmax(1, count / (2 * M_PI));
}

/* Clockwise, with the last at three o'clock. */
static point_t on_circle(uint32_t index, uint32_t count) {
    double angle = 2 * M_PI * (index + 1) / count;
    return (point_t){radius_for(count) * cos(angle), radius_for(count) * sin(angle)};
}

/* A long line winds to and fro, to fit a screen. */
static point_t on_line(uint32_t index, uint32_t count) {
    uint32_t width = MAX(16, (uint32_t)(1.5 * sqrt(count)));
    uint32_t row = index / width, column = index % width;
    return (point_t){row % 2 ? width - 1 - column : column, row};
}

point_t lay_path(const shape_t *shape, node_t node) {
    return on_line(node, shape->node_count);
}

point_t lay_ring(const shape_t *shape, node_t node) {
    return on_circle(node, shape->node_count);
}

point_t lay_star(const shape_t *shape, node_t node) {
    return node == 0 ? (point_t){0, 0} : on_circle(node - 1, shape->node_count - 1);
}

point_t lay_grid(const shape_t *shape, node_t node) {
    uint32_t row = node / shape->a;
    return (point_t){node % shape->a, row};
}

point_t lay_lollipop(const shape_t *shape, node_t node) {
    if (node < shape->a) return on_circle(node, shape->a);
    point_t point = on_line(node - shape->a, shape->b);
    return (point_t){radius_for(shape->a) + 1 + point.x, point.y};
}

/* A level on each of some rings around the root. */
point_t lay_kary(const shape_t *shape, node_t node) {
    if (shape->a == 1) return lay_path(shape, node);
    uint32_t depth = 0, level_size = 1;
    for (; node >= level_size; level_size *= shape->a, depth++) node -= level_size;
    double spacing = fmax(1, radius_for(shape->node_count) / MAX(shape->b, 1));
    double angle = 2 * M_PI * (node + 0.5) / level_size;
    return (point_t){depth * spacing * cos(angle), depth * spacing * sin(angle)};
}
