/* The algorithms that declare adversaries, under them. It is the quick share of
 * scripts/test-exhaustive, with the runs whose length is known. */
#include "robot/algorithms/builtin.h"
#include "tests/unit/algorithms/harness.h"
#include "tests/unit/unit.h"

static void small_and_seeded_cases_disperse_within_the_bounds(void **state) {
    (void)state;
    size_t survivors = 0;
    for (const algorithm_t *const *each = builtin_algorithms; *each; each++) {
        survey_t survey = {(*each)->base->name, .awake_every = 1,
                           .faces = (*each)->traits.survives};
        if (!survey.faces) continue;
        survivors++;
        survey_small_cases(&survey, 4);
        survey_seeded_cases(&survey, 1000, 12);
        assert_in_range(survey.with_losses, survey.count / 4, survey.count);
    }
    assert_int_equal(survivors, 5);
}

static totals_t assert_survives(const char *algorithm, const char *graph, const char *place,
                                const char *lose) {
    survey_t survey = {algorithm, .awake_every = 1, .given.lose = lose};
    survey_case(&survey, graph, false, place);
    assert_int_equal(survey.with_losses, 1);
    return survey.last;
}

/* The figures come from models of the rules that share no code with Disperse. */
static void a_run_with_a_loss_takes_its_rounds_and_moves(void **state) {
    (void)state;
    static const struct {
        const char *algorithm;
        uint64_t rounds, moves;
    } runs[] = {{"dfs-solo", 9, 10},
                {"dfs-restart", 14, 14},
                {"tree-tour", 6, 13},
                {"dfs-deepening", 9, 16},
                {"slide", 5, 5}};
    for (size_t i = 0; i < COUNT_OF(runs); i++) {
        totals_t totals = assert_survives(runs[i].algorithm, "path:5", "root:1", "5@4");
        assert_int_equal(totals.rounds, runs[i].rounds);
        assert_int_equal(totals.moves, runs[i].moves);
    }
}

static void a_refilled_node_closes_no_cycle_of_parents_in_dfs_restart(void **state) {
    (void)state;
    assert_survives("dfs-restart", "edges:0-1,0-2,0-4,1-2,2-3", "root", "5@3");
}

static void a_lone_robot_in_slide_makes_way_later(void **state) {
    (void)state;
    totals_t totals = assert_case("slide", "path:4", "list:0,0,0,2");
    assert_int_equal(totals.rounds, 3);
    assert_int_equal(totals.moves, 1 + 3);
}

/* So its bound cannot be k − f. */
static void slide_gains_nothing_from_losing_robots_that_are_alone(void **state) {
    (void)state;
    totals_t totals = assert_survives("slide", "path:6", "root", "6@2,5@3,4@4,3@5");
    assert_int_equal(totals.rounds, 6);
}

/* Each of the k nodes of a clique speaks once, and once more for each other that is occupied. */
static void slide_broadcasts_each_node_and_both_ends_of_each_edge(void **state) {
    (void)state;
    assert_int_equal(assert_case("slide", "complete:4", "list:0,1,2,3").broadcasts, 4 + 2 * 6);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(small_and_seeded_cases_disperse_within_the_bounds),
        cmocka_unit_test(a_run_with_a_loss_takes_its_rounds_and_moves),
        cmocka_unit_test(a_refilled_node_closes_no_cycle_of_parents_in_dfs_restart),
        cmocka_unit_test(a_lone_robot_in_slide_makes_way_later),
        cmocka_unit_test(slide_gains_nothing_from_losing_robots_that_are_alone),
        cmocka_unit_test(slide_broadcasts_each_node_and_both_ends_of_each_edge),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
