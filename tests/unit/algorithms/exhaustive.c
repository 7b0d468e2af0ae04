/* scripts/test-exhaustive: every small case and many seeded ones, for the algorithms that the
 * arguments name, or else for all. */
#include "robot/algorithms/builtin.h"
#include "tests/unit/algorithms/harness.h"
#include "tests/unit/unit.h"

#include <inttypes.h>
#include <stdio.h>

/* Most seeded cases are small, and a few are large. */
enum { SEEDED_NODES = 20, LARGE_NODES = 150 };

static void survey_algorithm(const char *name) {
    err_t err;
    program_t *program = program_open(name, &err);
    assert_ok(program, &err);
    bool trees_only = program_algorithm(program)->trees_only;
    program_destroy(&program);

    bool papers = is_among_the_papers_seven(name);
    survey_t survey = {name, .awake_every = 50};
    survey_small_cases(&survey, trees_only ? 9 : 6);
    uint64_t small = survey.count;
    survey_seeded_cases(&survey, papers ? 140000 : 40000, SEEDED_NODES);
    survey.awake_every = 1000;
    survey_seeded_cases(&survey, papers ? 3000 : 2000, LARGE_NODES);
    printf("| `%s` | %" PRIu64 " | %" PRIu64 " | %.2f | %.2f | %.2f |\n", name, small,
           survey.count - small, survey.worst_rounds, survey.worst_rounds_on_larger,
           survey.worst_memory);
    fflush(stdout);
}

static void every_case_disperses(void **state) {
    char **names = *state;
    puts("| algorithm | small cases | seeded cases | rounds | rounds, k ≥ 10 | memory |\n"
         "| --- | ---: | ---: | ---: | ---: | ---: |");
    for (const algorithm_t *const *each = builtin_algorithms; *each && !*names; each++)
        survey_algorithm((*each)->base->name);
    for (; *names; names++) survey_algorithm(*names);
}

int main(int argc, char **argv) {
    (void)argc;
    const struct CMUnitTest tests[] = {cmocka_unit_test_prestate(every_case_disperses, argv + 1)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
