/* The families of graphs behind the generators. */
#ifndef COORDINATOR_GRAPH_SHAPES_H
#define COORDINATOR_GRAPH_SHAPES_H

#include "common/random.h"
#include "coordinator/graph/build.h"

typedef struct {
    uint32_t a, b; /* the generator's arguments */
    random_t random;
    uint32_t node_count;
    edges_t edges;
} shape_t;

/* Each checks its arguments and the size of the graph, and only then adds the edges. */
typedef bool shape_maker(shape_t *shape, err_t *err);
shape_maker make_path, make_ring, make_star, make_complete, make_grid, make_torus, make_hypercube,
    make_kary, make_lollipop, make_tree, make_gnm, make_regular;

/* Where a node is drawn. Neighbours are about 1 apart. */
typedef point_t shape_layout(const shape_t *shape, node_t node);
shape_layout lay_path, lay_ring, lay_star, lay_grid, lay_kary, lay_lollipop;

/* Sets the node count and makes room for the edges, unless the graph is empty or too large. */
bool shape_begin(shape_t *shape, uint64_t node_count, uint64_t edge_count, err_t *err);

static inline void shape_join(shape_t *shape, node_t from, node_t to) {
    VEC_PUSH(&shape->edges, (edge_t){from, to});
}

static inline uint64_t pairs_of(uint64_t count) {
    return count * (count - 1) / 2;
}

#endif
