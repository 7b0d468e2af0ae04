/* scripts/test-exhaustive: every small case and a million seeded ones, as the table of the docs. */
#include "robot/algorithms/builtin.h"
#include "tests/unit/algorithms/harness.h"
#include "tests/unit/unit.h"

#include <inttypes.h>
#include <stdio.h>

/* Seeded cases for each of the seven algorithms; a few of them are larger. */
enum { SEEDED = 140000, SEEDED_NODES = 20, LARGE = 3000, LARGE_NODES = 150 };

static void survey_algorithm(const disperse_algorithm *algorithm) {
    survey_t survey = {algorithm->name, .awake_every = 50};
    survey_small_cases(&survey, algorithm->trees_only ? 9 : 6);
    uint64_t small = survey.count;
    survey_seeded_cases(&survey, SEEDED, SEEDED_NODES);
    survey.awake_every = 1000;
    survey_seeded_cases(&survey, LARGE, LARGE_NODES);
    printf("| `%s` | %" PRIu64 " | %" PRIu64 " | %.2f | %.2f | %.2f |\n", algorithm->name, small,
           survey.count - small, survey.worst_rounds, survey.worst_rounds_on_larger,
           survey.worst_memory);
    fflush(stdout);
}

static void every_case_disperses(void **state) {
    (void)state;
    puts("| algorithm | small cases | seeded cases | rounds | rounds, k ≥ 10 | memory |\n"
         "| --- | ---: | ---: | ---: | ---: | ---: |");
    for (const algorithm_t *const *algorithm = builtin_algorithms; *algorithm; algorithm++)
        survey_algorithm((*algorithm)->base);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_case_disperses)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
