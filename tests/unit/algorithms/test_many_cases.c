/* The quick share of scripts/test-exhaustive. */
#include "robot/algorithms/builtin.h"
#include "tests/unit/algorithms/harness.h"
#include "tests/unit/unit.h"

/* A graph of n nodes has n² rooted placements, and C(2n, n) − 1 in all. */
enum {
    /* There are 1, 1, 2, 6, 21 and 112 connected graphs of 1 to 6 nodes. */
    ROOTED_ON_6 = 1 + 4 + 2 * 9 + 6 * 16 + 21 * 25 + 112 * 36,
    ANY_ON_5 = 1 + 5 + 2 * 19 + 6 * 69 + 21 * 251,
    ANY_ON_6 = ANY_ON_5 + 112 * 923,
    /* There are 1, 1, 1, 2, 3, 6, 11, 23 and 47 trees of 1 to 9 nodes. */
    ROOTED_ON_TREES_9 = 1 + 4 + 9 + 2 * 16 + 3 * 25 + 6 * 36 + 11 * 49 + 23 * 64 + 47 * 81,
    ANY_ON_TREES_6 = 1 + 5 + 19 + 2 * 69 + 3 * 251 + 6 * 923
};

static void assert_small_cases(const char *algorithm, uint32_t max_nodes, uint64_t count) {
    survey_t survey = {algorithm, .awake_every = 5};
    survey_small_cases(&survey, max_nodes);
    assert_int_equal(survey.count, count);
}

static void every_small_case_disperses(void **state) {
    (void)state;
    assert_small_cases("dfs-rooted", 6, ROOTED_ON_6);
    assert_small_cases("dfs", 6, ANY_ON_6);
    assert_small_cases("dfs-local", 6, ANY_ON_6);
    assert_small_cases("bfs-rooted", 6, ROOTED_ON_6);
    assert_small_cases("bfs", 5, ANY_ON_5);
    assert_small_cases("tree-rooted", 9, ROOTED_ON_TREES_9);
    assert_small_cases("tree", 6, ANY_ON_TREES_6);
    assert_small_cases("dfs-solo", 5, ANY_ON_5);
    assert_small_cases("dfs-deepening", 5, ANY_ON_5);
    assert_small_cases("dfs-passes", 5, ANY_ON_5);
    assert_small_cases("tree-tour", 6, ANY_ON_TREES_6);
    assert_small_cases("doubling", 6, ROOTED_ON_6);
    assert_small_cases("seekers", 6, ROOTED_ON_6);
    assert_small_cases("zombie", 5, ANY_ON_5);
    assert_small_cases("zombie-doubling", 5, ANY_ON_5);
    assert_small_cases("dfs-restart", 5, ANY_ON_5);
    assert_small_cases("slide", 5, ANY_ON_5);
}

static void seeded_larger_cases_disperse(void **state) {
    (void)state;
    for (const algorithm_t *const *algorithm = builtin_algorithms; *algorithm; algorithm++) {
        survey_t survey = {(*algorithm)->base->name, .awake_every = 20};
        uint64_t count = is_among_the_papers_seven(survey.algorithm) ? 2000 : 400;
        survey_seeded_cases(&survey, count, 24);
        assert_int_equal(survey.count, count);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_small_case_disperses),
        cmocka_unit_test(seeded_larger_cases_disperse),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
