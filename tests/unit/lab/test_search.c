#include "coordinator/graph/generate.h"
#include "coordinator/graph/measure.h"
#include "tests/unit/unit.h"
#include "tools/lab/search.h"

enum { NODES = 7, EVERYTHING = VARY_EDGES | VARY_PORTS | VARY_START | VARY_SEED };

static space_t space_on(const char *source, unsigned varies) {
    err_t err;
    graph_t *graph = graph_generate(source, 1, &err);
    assert_ok(graph, &err);
    space_t space = {varies, {.seed = 1}, 2, 5};
    candidate_set_graph(&space.given, graph);
    candidate_set_start(&space.given, &(placement_t){3, (node_t[]){4, 4, 4}});
    graph_destroy(&graph);
    return space;
}

static bool same_bytes(const void *one, const void *other, size_t size) {
    return memcmp(one, other, size) == 0;
}

/* Returns the aspects in which the case differs from the given one. */
static unsigned assert_in_space(const space_t *space, const candidate_t *candidate) {
    graph_t *graph = candidate_graph(candidate), *given = candidate_graph(&space->given);
    err_t err;
    assert_ok(graph_check_simple(graph, &err), &err);
    assert_int_equal(graph_component_count(graph), 1);
    assert_int_equal(graph->node_count, NODES);
    if (space->trees_only) assert_int_equal(graph->edge_count, NODES - 1);
    assert_in_range(candidate->start.count, space->fewest_robots, space->most_robots);
    FOR_EACH (start, &candidate->start)
        assert_true(space->rooted_only ? *start == candidate->start.items[0] : *start < NODES);

    unsigned differs = candidate->seed == space->given.seed ? 0 : VARY_SEED;
    if (candidate->start.count != 3 ||
        !same_bytes(candidate->start.items, space->given.start.items, 3 * sizeof(node_t)))
        differs |= VARY_START;
    for (aspect_t aspect = VARY_PORTS; aspect; aspect = aspect == VARY_PORTS ? VARY_EDGES : 0) {
        if (graph->edge_count != given->edge_count ||
            !same_bytes(graph->neighbour, given->neighbour, candidate->arcs.count * sizeof(node_t)))
            differs |= aspect;
        graph_sort_ports(graph);
    }
    graph_destroy(&graph);
    graph_destroy(&given);
    return differs;
}

static void every_step_stays_in_its_space_and_varies_all_that_may_vary(void **state) {
    (void)state;
    random_t random = random_seeded(1, RANDOM_CASES);
    candidate_t candidate = {0};
    for (unsigned varies = 0; varies <= EVERYTHING; varies++) {
        if (varies & VARY_EDGES && !(varies & VARY_PORTS)) continue;
        for (int limits = 0; limits < 4; limits++) {
            space_t space = space_on(limits & 1 ? "kary:2,2" : "lollipop:4,3", varies);
            space.trees_only = limits & 1;
            space.rooted_only = limits & 2;
            unsigned varied = 0;
            for (int step = 0; step < 400; step++) {
                (step % 40 ? space_step : space_draw)(&space, &random, &candidate);
                varied |= assert_in_space(&space, &candidate);
            }
            assert_int_equal(varied, varies);
            candidate_clear(&space.given);
        }
    }
    candidate_clear(&candidate);
}

/* Edges times diameter, and 10 for each robot on its secret node. */
static double score_of(const candidate_t *candidate) {
    graph_t *graph = candidate_graph(candidate);
    bool exact;
    double score = graph->edge_count * graph_diameter(graph, &exact);
    for (size_t i = 0; i < candidate->start.count; i++)
        score += 10 * (candidate->start.items[i] == 5 * i % 12);
    graph_destroy(&graph);
    return score;
}

static void the_search_climbs_to_what_no_draw_would_find(void **state) {
    (void)state;
    enum { TRIES = 20000 };
    space_t space = {EVERYTHING, {1, 12}, 12, 12};
    search_t *search = search_new(&space, TRIES);
    double best = 0;
    for (uint64_t try = 0; try < TRIES; try++) {
        double score = score_of(search_case(search, try));
        best = MAX(best, score);
        search_tell(search, score);
    }
    assert_true(best >= 21 * 7 + 10 * 12); /* lollipop:6,6, with every robot right */
    search_destroy(&search);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_step_stays_in_its_space_and_varies_all_that_may_vary),
        cmocka_unit_test(the_search_climbs_to_what_no_draw_would_find),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
