/* What runs cost, in calls of the algorithm: about a tenth over today's figures fails. */
#include "tests/unit/algorithms/harness.h"
#include "tests/unit/unit.h"

#include <inttypes.h>

static survey_t run(const char *algorithm, const char *graph, const char *place) {
    survey_t survey = {algorithm};
    survey_case(&survey, graph, false, place);
    return survey;
}

static void shortcuts_save_steps_and_leave_the_released_run(void **state) {
    (void)state;
    const struct {
        const char *algorithm, *graph, *place, *digest;
        uint64_t rounds, memory_bits, most_calls;
    } cases[] = {
        {"dfs", "regular:1000,8", "random", "ebb6a8f819ebf159", 18551, 71, 69200},
        {"dfs", "star:400", "random", "829ec67649e4b294", 1887, 47, 6100},
        {"dfs-local", "grid:20x20", "random", "d9e84390133658d1", 1104, 29, 14400},
        {"dfs-local", "star:200", "random", "87ba81427978c5a7", 377, 27, 1100},
        {"zombie", "grid:32x32", "clusters:8", "acb90d9761523de8", 3978, 31, 11400},
        {"zombie", "regular:1000,8", "random", "7f3ec8a1e9c85879", 10152, 35, 25700},
        {"zombie-doubling", "grid:32x32", "clusters:8", "0f05eb2710b7e4cf", 5151, 36, 21000},
        {"slide", "star:100", "root", "62881d27a41a53d1", 100, 7, 11400},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        survey_t survey = run(cases[i].algorithm, cases[i].graph, cases[i].place);
        assert_string_equal(totals_digest(&survey.last).text, cases[i].digest);
        assert_int_equal(survey.last.rounds, cases[i].rounds);
        assert_int_equal(survey.last.memory_bits, cases[i].memory_bits);
        assert_in_range(survey.last_calls.all, 1, cases[i].most_calls);
    }
}

/* docs/algorithms.md says why some are allowed more than a tenth. */
static void few_calls_change_nothing(void **state) {
    (void)state;
    const struct {
        const char *algorithm, *graph, *place;
        uint64_t most_percent;
    } cases[] = {
        {"dfs-rooted", "grid:12x12", "root", 10},
        {"dfs", "grid:24x24", "random", 10},
        {"dfs", "regular:400,8", "clusters:8", 10},
        {"dfs-local", "grid:12x12", "random", 10},
        {"bfs-rooted", "grid:12x12", "root", 10},
        {"bfs", "grid:16x16", "random", 10},
        {"tree-rooted", "tree:100", "root", 10},
        {"tree", "tree:200", "clusters:8", 10},
        {"dfs-solo", "grid:8x8", "random", 10},
        {"dfs-deepening", "regular:60,4", "random", 10},
        {"dfs-passes", "grid:8x8", "random", 10},
        {"tree-tour", "tree:100", "random", 10},
        {"doubling", "regular:200,8", "root", 10},
        {"seekers", "grid:8x8", "root", 10},
        {"dfs-restart", "grid:24x24", "random", 10},
        {"zombie", "regular:400,8", "clusters:8", 10},
        {"zombie-doubling", "regular:400,8", "clusters:8", 10},
        {"doubling", "grid:16x16", "root", 12},
        {"zombie", "grid:16x16", "clusters:8", 14},
        {"zombie", "star:100", "root", 23},
        {"zombie-doubling", "grid:16x16", "random", 14},
        {"slide", "grid:8x8", "root", 50},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        calls_t calls = run(cases[i].algorithm, cases[i].graph, cases[i].place).last_calls;
        if (100 * calls.idle > cases[i].most_percent * calls.all)
            fail_now("%s on %s: %" PRIu64 " of %" PRIu64 " calls change nothing",
                     cases[i].algorithm, cases[i].graph, calls.idle, calls.all);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(shortcuts_save_steps_and_leave_the_released_run),
        cmocka_unit_test(few_calls_change_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
