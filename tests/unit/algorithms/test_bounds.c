/* The bounds that the algorithms state are the paper's, but for a constant. */
#include "robot/algorithms/builtin.h"
#include "tests/unit/unit.h"

#include "common/alloc.h"

static void assert_within(const disperse_bound *bound, const disperse_size *size,
                          uint64_t papers_expression) {
    assert_in_range(bound->limit(size), 1, 10 * papers_expression + 20);
}

static void assert_rounds_are_the_papers(uint64_t diameter, uint64_t degree, uint64_t k) {
    uint64_t nodes = MAX(k, diameter + degree - 1), phases = MAX(diameter, k);
    disperse_size size = {nodes, nodes * degree / 2, degree, diameter, k};
    uint64_t level = degree * (diameter + degree);
    assert_within(&builtin_dfs_local.base->rounds, &size, size.edges * k);
    assert_within(&builtin_bfs_rooted.base->rounds, &size, diameter * level);
    assert_within(&builtin_bfs.base->rounds, &size, phases * level);
    assert_within(&builtin_tree_rooted.base->rounds, &size, diameter * diameter);
    /* The one tree of diameter 1 is a single edge. */
    if (diameter > 1 || k <= 2) assert_within(&builtin_tree.base->rounds, &size, phases * diameter);
}

static void round_bounds_are_at_most_ten_times_the_papers_expression(void **state) {
    (void)state;
    for (uint64_t diameter = 1; diameter < 5000; diameter += 1 + diameter / 8)
        for (uint64_t degree = 2; degree < 5000; degree += 1 + degree / 8)
            for (uint64_t k = 1; k < 1000000; k += 1 + k / 8)
                assert_rounds_are_the_papers(diameter, degree, k);
}

static void a_bound_past_64_bits_does_not_wrap_round(void **state) {
    (void)state;
    disperse_size star = {50000000, 49999999, 49999999, 2, 50000000};
    assert_true(builtin_bfs.base->rounds.limit(&star) > UINT64_C(1) << 59);
    disperse_size beset = star;
    beset.starts = beset.lost = star.robots;
    assert_int_equal(builtin_dfs_restart.base->rounds.limit(&beset), UINT64_C(1) << 60);
    for (uint64_t degree = 3; degree < 50000000; degree *= 3) {
        disperse_size deep = {50000000, 50000000, degree, 100, 50000000};
        assert_int_equal(builtin_dfs_deepening.base->rounds.limit(&deep), UINT64_C(1) << 60);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(round_bounds_are_at_most_ten_times_the_papers_expression),
        cmocka_unit_test(a_bound_past_64_bits_does_not_wrap_round),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
