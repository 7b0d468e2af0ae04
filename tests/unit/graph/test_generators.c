#include "coordinator/graph/measure.h"
#include "coordinator/graph/names.h"
#include "tests/unit/graph/graph_text.h"

static graph_t *load(const char *source, uint64_t seed) {
    err_t err;
    graph_t *graph = graph_load(&(graph_request){source, seed, .random_ports = seed % 2}, &err);
    assert_ok(graph, &err);
    return graph;
}

static void makes_each_shape(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"path:1", "0:"},
        {"path:3", "0:1 1:0,2 2:1"},
        {"ring:2", "0:1 1:0"},
        {"ring:4", "0:1,3 1:0,2 2:1,3 3:0,2"},
        {"star:3", "0:1,2 1:0 2:0"},
        {"complete:3", "0:1,2 1:0,2 2:0,1"},
        {"grid:3x2", "0:1,3 1:0,2,4 2:1,5 3:0,4 4:1,3,5 5:2,4"},
        {"torus:3x2", "0:1,2,3 1:0,2,4 2:0,1,5 3:0,4,5 4:1,3,5 5:2,3,4"},
        {"hypercube:2", "0:1,2 1:0,3 2:0,3 3:1,2"},
        {"kary:2,2", "0:1,2 1:0,3,4 2:0,5,6 3:1 4:1 5:2 6:2"},
        {"lollipop:3,2", "0:1,2 1:0,2 2:0,1,3 3:2,4 4:3"},
        {"edges:0-2,1-0,0-1", "0:1,2 1:0 2:0"},
        {"ports:2,1/0/0", "0:2,1 1:0 2:0"},
        /* Digests depend on these, so they must never change. */
        {"tree:6", "0:2,4 1:5 2:0 3:4,5 4:0,3 5:1,3"},
        {"gnm:5,6", "0:1,2,4 1:0,2,3,4 2:0,1 3:1 4:0,1"},
        {"regular:8,3", "0:1,3,7 1:0,5,6 2:3,4,5 3:0,2,6 4:2,6,7 5:1,2,7 6:1,3,4 7:0,4,5"},
        {"path:0", "!at least 1 node"},
        {"grid:3", "!expected grid:WxH"},
        {"ring:-1", "!expected ring:N"},
        {"gnm:5,3", "!from 4 to 10 edges"},
        {"regular:5,3", "!must be even"},
        {"regular:4,1", "!no connected graph"},
        {"edges:0-1,2-3", "!--largest-component"},
        {"edges:0-", "!edge 1"},
        {"ports:1/", "!none back"},
        {"ports:1,1/0,0", "!and then another"},
        {"ports:0", "!a loop"},
        {"ports:5", "!the last node is 0"},
        {"rign:5", "!did you mean ring"},
        {"complete:9000000", "!too many edges"},
        {"hypercube:64", "!too many nodes"},
        {"kary:9,99", "!too many nodes"},
        {"grid:4294967296x4294967296", "!too many nodes"},
        {"path:99999999999999999999", "!too many nodes"},
    };
    size_t wrong = 0;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        err_t err;
        graph_t *graph = graph_load(&(graph_request){cases[i][0], 1}, &err);
        wrong += !outcome_is(graph, &err, cases[i][0], cases[i][1]);
    }
    assert_int_equal(wrong, 0);
}

static uint32_t diameter_by_every_search(const graph_t *graph) {
    uint32_t *distance = NEW_ARRAY(uint32_t, graph->node_count), diameter = 0;
    for (node_t node = 0; node < graph->node_count; node++) {
        uint32_t farthest = graph_distances(graph, node, distance);
        diameter = MAX(diameter, farthest);
    }
    free(distance);
    return diameter;
}

/* graph_load checks that it is connected, and graph_text that its ports lead back. */
static graph_t *checked(const char *family, uint32_t n, uint32_t argument, uint32_t edges) {
    char *source = alloc_printf("%s:%u,%u", family, n, argument);
    graph_t *graph = load(source, n + argument);
    free(graph_text(graph));
    free(source);
    bool exact;
    assert_int_equal(graph->node_count, n);
    assert_int_equal(graph->edge_count, edges);
    assert_int_equal(graph_diameter(graph, &exact), diameter_by_every_search(graph));
    assert_true(exact);
    return graph;
}

static void makes_every_possible_random_graph_size(void **state) {
    (void)state;
    for (uint32_t n = 3; n <= 24; n++) {
        for (uint32_t m = n - 1; m <= n * (n - 1) / 2; m++) {
            graph_t *graph = checked("gnm", n, m, m);
            graph_destroy(&graph);
        }
        for (uint32_t degree = 2; degree < n; degree += 1 + n % 2) {
            graph_t *graph = checked("regular", n, degree, n * degree / 2);
            assert_int_equal(graph->max_degree, degree);
            graph_destroy(&graph);
        }
    }
}

static void reaches_every_labelled_tree(void **state) {
    (void)state;
    names_t *seen = names_new();
    for (uint64_t seed = 0; seed < 4000; seed += 2) {
        graph_t *graph = load("tree:5", seed);
        char *text = graph_text(graph);
        names_add(seen, text);
        free(text);
        graph_destroy(&graph);
    }
    assert_int_equal(names_count(seen), 5 * 5 * 5); /* Cayley's formula */
    names_destroy(&seen);
}

static void bounds_the_diameter_of_large_graphs(void **state) {
    (void)state;
    static const struct {
        const char *source;
        uint32_t diameter;
        bool exact;
    } cases[] = {{"ring:1500", 750, true}, {"kary:2,16", 32, true}, {"torus:200x200", 200, false}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        bool exact;
        graph_t *graph = load(cases[i].source, 0);
        uint32_t found = graph_diameter(graph, &exact);
        assert_int_equal(exact, cases[i].exact);
        assert_in_range(found, cases[i].diameter, cases[i].diameter * (exact ? 1 : 2));
        graph_destroy(&graph);
    }
}

static void keeps_names_and_ports_in_the_largest_component(void **state) {
    (void)state;
    CHECK_READINGS({"0 9\n1 2\n2 3\n", "1:2 2:1,3 3:2", {.largest_component = true}},
                   {"x:\na: c b\nb: a\nc: a\n", "a:c,b b:a c:a", {.largest_component = true}}, );
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(makes_each_shape),
        cmocka_unit_test(makes_every_possible_random_graph_size),
        cmocka_unit_test(reaches_every_labelled_tree),
        cmocka_unit_test(bounds_the_diameter_of_large_graphs),
        cmocka_unit_test(keeps_names_and_ports_in_the_largest_component),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
