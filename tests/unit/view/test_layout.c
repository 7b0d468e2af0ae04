#include "common/alloc.h"
#include "coordinator/graph/load.h"
#include "tests/unit/unit.h"
#include "tools/view/layout/layout.h"

#include <math.h>

static graph_t *generate(const char *source) {
    err_t err;
    graph_t *graph = graph_load(&(graph_request){.source = source, .seed = 1}, &err);
    assert_ok(graph, &err);
    return graph;
}

static graph_t *generate_undrawn(const char *source) {
    graph_t *graph = generate(source);
    free(graph->positions);
    graph->positions = NULL;
    return graph;
}

static double apart(point_t a, point_t b) {
    return hypot(a.x - b.x, a.y - b.y);
}

static void assert_spread(const graph_t *graph, const point_t *points) {
    for (node_t node = 0; node < graph->node_count; node++) {
        assert_true(apart(points[node], (point_t){0.5, 0.5}) < 1);
        for (node_t other = 0; other < node; other++)
            assert_true(apart(points[node], points[other]) > 0.1 / graph->node_count);
    }
}

static void no_two_nodes_share_a_spot(void **state) {
    (void)state;
    const char *const sources[] = {"path:1",      "path:2",    "ring:3",        "path:40",
                                   "complete:30", "star:200",  "hypercube:6",   "tree:300",
                                   "gnm:200,600", "torus:5x5", "lollipop:20,20"};
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        graph_t *graph = generate_undrawn(sources[i]);
        point_t *points = layout_graph(graph);
        assert_spread(graph, points);
        free(points);
        graph_destroy(&graph);
    }
}

/* The larger one takes the path with pivots. */
static void a_grid_comes_out_level(void **state) {
    (void)state;
    const char *const sources[] = {"grid:8x8", "grid:40x30"};
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        graph_t *graph = generate_undrawn(sources[i]);
        point_t *points = layout_graph(graph);
        for (node_t node = 0; node < graph->node_count; node++) {
            point_t a = points[node], b = points[graph_neighbour(graph, node, 1)];
            assert_true(fmin(fabs(a.x - b.x), fabs(a.y - b.y)) < 0.3 * apart(a, b));
        }
        free(points);
        graph_destroy(&graph);
    }
}

/* Edges join neighbouring rows, so two cross only if their ends lie in opposite orders. */
static void a_trees_edges_do_not_cross(void **state) {
    (void)state;
    graph_t *graph = generate_undrawn("tree:100");
    point_t *points = layout_graph(graph), above[100];
    for (node_t node = 0; node < 100; node++) {
        above[node] = points[node];
        for (uint32_t port = 1; port <= graph_degree(graph, node); port++) {
            point_t other = points[graph_neighbour(graph, node, port)];
            if (other.y < points[node].y) above[node] = other;
        }
    }
    size_t pairs = 0;
    for (node_t a = 0; a < 100; a++) {
        for (node_t b = 0; b < 100; b++) {
            if (points[a].y != points[b].y || points[a].x >= points[b].x) continue;
            assert_true(above[a].x <= above[b].x);
            pairs++;
        }
    }
    assert_true(pairs > 100);
    free(points);
    graph_destroy(&graph);
}

static void a_files_positions_are_kept_and_its_gaps_filled(void **state) {
    (void)state;
    graph_t *graph = generate("path:6");
    const point_t given[] = {{10, 10}, {NAN, NAN}, {30, 10}, {30, 20}, {30, 20}, {INFINITY, 0}};
    memcpy(graph->positions, given, sizeof given);
    point_t *points = layout_graph(graph);
    const point_t expected[] = {{0, 0}, {0.5, 0}, {1, 0}, {1, 0.5}};
    assert_memory_equal(points, expected, sizeof expected);
    assert_spread(graph, points);
    free(points);
    graph_destroy(&graph);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_two_nodes_share_a_spot),
        cmocka_unit_test(a_grid_comes_out_level),
        cmocka_unit_test(a_trees_edges_do_not_cross),
        cmocka_unit_test(a_files_positions_are_kept_and_its_gaps_filled),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
