#include "common/random.h"
#include "coordinator/core/robots.h"
#include "tests/unit/unit.h"

static void robots_come_out_ascending_and_each_once(void **state) {
    (void)state;
    random_t random = random_seeded(1, RANDOM_CASES);
    sorter_t sorter = {0};
    robots_t robots = {0}, wanted = {0};
    for (int trial = 0; trial < 2000; trial++) {
        uint64_t highest = 1ULL << random_below(&random, 21);
        robots.count = wanted.count = 0;
        for (uint64_t left = random_below(&random, 40); left; left--)
            VEC_PUSH(&robots, (disperse_id)(1 + random_below(&random, highest)));
        VEC_APPEND(&wanted, robots.items, robots.count);
        VEC_SORT(&wanted, compare_ids);

        robots_sort(&robots, &sorter);
        size_t distinct = 0;
        for (size_t i = 0; i < wanted.count; i++) {
            if (i && wanted.items[i] == wanted.items[i - 1]) continue;
            assert_true(distinct < robots.count && robots.items[distinct] == wanted.items[i]);
            distinct++;
        }
        assert_int_equal(robots.count, distinct);
    }
    VEC_FREE(&robots);
    VEC_FREE(&wanted);
    sorter_clear(&sorter);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(robots_come_out_ascending_and_each_once)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
