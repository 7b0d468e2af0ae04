/* scripts/test-exhaustive: every small case and many seeded ones, for the algorithms that the
 * arguments name, or else for all. First calm, and then under the adversaries that each survives;
 * --adversaries, before any name, leaves out the calm ones. */
#include "robot/algorithms/builtin.h"
#include "robot/loader.h"
#include "tests/unit/algorithms/harness.h"
#include "tests/unit/unit.h"

#include <inttypes.h>
#include <stdio.h>

/* Most seeded cases are small, and a few are large. */
enum { SEEDED_NODES = 20, LARGE_NODES = 150 };
enum { CONTESTED_NODES = 10, LARGE_CONTESTED_NODES = 40 };

static void print_row(const survey_t *survey, uint64_t small) {
    printf("| `%s` | %" PRIu64 " | %" PRIu64 " | %.2f | %.2f | %.2f |\n", survey->algorithm, small,
           survey->count - small, survey->worst_rounds, survey->worst_rounds_on_larger,
           survey->worst_memory);
    fflush(stdout);
}

static void survey_calm(const algorithm_t *algorithm) {
    const char *name = algorithm->base->name;
    bool papers = is_among_the_papers_seven(name);
    survey_t survey = {name, .awake_every = 50};
    survey_small_cases(&survey, algorithm->base->trees_only ? 9 : 6);
    uint64_t small = survey.count;
    survey_seeded_cases(&survey, papers ? 140000 : 40000, SEEDED_NODES);
    survey.awake_every = 1000;
    survey_seeded_cases(&survey, papers ? 3000 : 2000, LARGE_NODES);
    print_row(&survey, small);
}

static void survey_contested(const algorithm_t *algorithm) {
    survey_t survey = {algorithm->base->name, .awake_every = 1,
                       .faces = algorithm->traits.survives};
    if (!survey.faces) return;
    survey_small_cases(&survey, algorithm->base->trees_only ? 7 : 6);
    uint64_t small = survey.count;
    survey_seeded_cases(&survey, 99500, CONTESTED_NODES);
    survey_seeded_cases(&survey, 500, LARGE_CONTESTED_NODES);
    print_row(&survey, small);
}

static void print_table(char **names, void (*survey)(const algorithm_t *algorithm)) {
    puts("| algorithm | small cases | seeded cases | rounds | rounds, k ≥ 10 | memory |\n"
         "| --- | ---: | ---: | ---: | ---: | ---: |");
    for (const algorithm_t *const *each = builtin_algorithms; *each && !*names; each++)
        survey(*each);
    for (err_t err; *names; names++) {
        const algorithm_t *algorithm = algorithm_builtin(*names, &err);
        assert_ok(algorithm, &err);
        survey(algorithm);
    }
}

static void every_calm_case_disperses(void **state) {
    print_table(*state, survey_calm);
}

static void every_case_with_adversaries_disperses(void **state) {
    print_table(*state, survey_contested);
}

int main(int argc, char **argv) {
    bool adversaries_only = argc > 1 && strcmp(argv[1], "--adversaries") == 0;
    char **names = argv + 1 + adversaries_only;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(every_calm_case_disperses, names),
        cmocka_unit_test_prestate(every_case_with_adversaries_disperses, names),
    };
    if (adversaries_only) cmocka_set_skip_filter("every_calm_case_disperses");
    return cmocka_run_group_tests(tests, NULL, NULL);
}
