#include "tests/unit/algorithms/harness.h"
#include "tests/unit/unit.h"

/* There are 1, 1, 2, 6, 21 and 112 connected graphs of 1 to 6 nodes. Each has n² rooted
 * placements, and C(2n, n) − 1 in all. */
static void every_small_case_disperses(void **state) {
    (void)state;
    assert_int_equal(assert_all_small_cases("dfs-rooted", 6),
                     1 + 4 + 2 * 9 + 6 * 16 + 21 * 25 + 112 * 36);
    assert_int_equal(assert_all_small_cases("dfs", 6),
                     1 + 5 + 2 * 19 + 6 * 69 + 21 * 251 + 112 * 923);
}

static void seeded_larger_cases_disperse(void **state) {
    (void)state;
    assert_int_equal(assert_seeded_cases("dfs-rooted", 2000, 40), 2000);
    assert_int_equal(assert_seeded_cases("dfs", 4000, 40), 4000);
}

static void dfs_rooted_can_need_more_than_k_delta_rounds(void **state) {
    (void)state;
    totals_t totals = assert_case("dfs-rooted", "edges:0-1,0-2,0-4,1-3,1-5,2-3,2-5,3-5", "root");
    assert_int_equal(totals.rounds, 21 + 1);
}

static void a_leader_passes_another_components_stopped_robot(void **state) {
    (void)state;
    assert_case("dfs", "edges:0-6,1-6,2-4,2-8,3-4,3-8,4-5,4-6,6-7", "list:7,4,5,8,5,7,0,6,0");
    assert_case("dfs", "edges:0-2,1-4,1-7,2-3,2-7,2-8,3-6,4-6,5-7", "list:7,3,0,3,3,4,0,5,5");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_small_case_disperses),
        cmocka_unit_test(seeded_larger_cases_disperse),
        cmocka_unit_test(dfs_rooted_can_need_more_than_k_delta_rounds),
        cmocka_unit_test(a_leader_passes_another_components_stopped_robot),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
