/* The rules of the reconstructed algorithms fix every tie, so each run has one right length. These
 * figures come from models of the rules that share no code with Disperse. A slip in a speed or a
 * level may still disperse, and shows only here.
 *
 * With --all, as in scripts/test-exhaustive, the slow runs are made too. */
#include "coordinator/graph/load.h"
#include "robot/algorithms/builtin.h"
#include "tests/unit/algorithms/harness.h"
#include "tests/unit/unit.h"

#include <inttypes.h>
#include <stdio.h>

static bool slow_runs_too;

static void assert_figure(const char *algorithm, const char *graph, const char *what,
                          uint64_t found, uint64_t expected) {
    if (found != expected)
        fail_now("%s on %s: %" PRIu64 " %s, and not %" PRIu64, algorithm, graph, found, what,
                 expected);
}

static totals_t run_asleep(const char *algorithm, const char *graph, bool random_ports,
                           const char *place) {
    survey_t survey = {algorithm};
    survey_case(&survey, graph, random_ports, place);
    return survey.last;
}

/* For lollipop:N,N. One robot is on each node of the tail but the last, with IDs that fall towards
 * its end. The other N + 1 are on node 0, or else fill the clique with two on node 0. To free. */
static char *lollipop_start(unsigned size, bool fill_the_clique) {
    char *place = NULL;
    size_t length = 0;
    FILE *out = alloc_stream(&place, &length);
    fputs("list:", out);
    for (unsigned node = 2 * size - 2; node >= size; node--) fprintf(out, "%u,", node);
    fputs("0", out);
    for (unsigned node = 0; node < size; node++) fprintf(out, ",%u", fill_the_clique ? node : 0);
    fclose(out);
    return place;
}

/* ---- The other rows of the paper's tables ---------------------------------------------------- */

static void the_tables_algorithms_take_their_rounds_and_moves(void **state) {
    (void)state;
    static const struct {
        const char *algorithm, *graph, *place;
        uint64_t rounds, moves;
    } runs[] = {
        {"dfs-solo", "path:5", "root", 9, 10},
        {"dfs-solo", "complete:5", "root", 15, 18},
        {"dfs-solo", "ring:6", "list:0,0,0,1,1,1", 6, 10},
        {"dfs-deepening", "path:5", "root", 17, 30},
        {"dfs-deepening", "complete:5", "root", 8, 16},
        {"dfs-deepening", "ring:6", "list:0,0,0,1,1,1", 11, 26},
        {"dfs-passes", "path:5", "root", 37, 50},
        {"dfs-passes", "complete:5", "root", 113, 110},
        {"dfs-passes", "ring:6", "list:0,0,0,1,1,1", 20, 22},
        {"tree-tour", "path:5", "root", 5, 10},
        {"dfs-restart", "path:5", "root", 9, 10},
        {"dfs-restart", "complete:5", "root", 15, 18},
        {"dfs-restart", "ring:6", "list:0,0,0,1,1,1", 11, 16},
        {"slide", "path:5", "root", 5, 10},
        {"slide", "complete:5", "root", 5, 6},
        {"slide", "ring:6", "list:0,0,0,1,1,1", 3, 8},
    };
    for (size_t i = 0; i < COUNT_OF(runs); i++) {
        totals_t totals = assert_case(runs[i].algorithm, runs[i].graph, runs[i].place);
        assert_figure(runs[i].algorithm, runs[i].graph, "rounds", totals.rounds, runs[i].rounds);
        assert_figure(runs[i].algorithm, runs[i].graph, "moves", totals.moves, runs[i].moves);
    }
}

static void they_take_their_rounds_on_the_lollipop_that_is_worst_for_dfs_local(void **state) {
    (void)state;
    char *place = lollipop_start(32, false);
    assert_int_equal(run_asleep("dfs-local", "lollipop:32,32", false, place).rounds, 61568);
    assert_int_equal(run_asleep("dfs-passes", "lollipop:32,32", false, place).rounds, 25532);
    assert_int_equal(run_asleep("dfs-solo", "lollipop:32,32", false, place).rounds, 1026);
    assert_int_equal(run_asleep("dfs-restart", "lollipop:32,32", false, place).rounds, 63057);
    free(place);
}

/* ---- Later work ------------------------------------------------------------------------------ */

enum { COLUMNS = 5 };

typedef struct {
    const char *graph, *place;
    /* For plain DFS, doubling, seekers, zombie and zombie-doubling; 0 where there is no figure. */
    uint64_t rounds[COLUMNS], bits[COLUMNS];
    bool random_ports, slow;
} row_t;

static void assert_row(const row_t *row) {
    bool rooted = strncmp(row->place, "root", 4) == 0;
    const char *algorithms[COLUMNS] = {rooted ? "dfs-rooted" : "dfs-local", "doubling", "seekers",
                                       "zombie", "zombie-doubling"};
    for (size_t i = 0; i < COLUMNS && (slow_runs_too || !row->slow); i++) {
        if (!row->rounds[i]) continue;
        totals_t totals = run_asleep(algorithms[i], row->graph, row->random_ports, row->place);
        assert_figure(algorithms[i], row->graph, "rounds", totals.rounds, row->rounds[i]);
        if (row->bits[i])
            assert_figure(algorithms[i], row->graph, "bits", totals.memory_bits, row->bits[i]);
    }
}

static void the_later_algorithms_take_their_rounds(void **state) {
    (void)state;
    char *against_dfs_local = lollipop_start(128, true);
    const row_t rows[] = {
        {"path:4", "root", {4, 16, 25, 6, 16}},
        {"complete:64", "root", {3846, 430, 565, 3908, 601}},
        {"complete:256",
         "root",
         {64518, 1770, 2293, 64772, 2511},
         {26, 36, 82, 35, 53},
         .slow = true},
        {"star:256", "root", {510, 1530, 3056, 1018, 2546}, .slow = true},
        {"grid:16x16", "root", {704, 1278, 2041, 958, 1281}},
        {"grid:16x16", "root", {1122, 1788, 3393, 1564, 2276}, .random_ports = true},
        {"lollipop:63,1", "root:62", {7690, 1120, 1132, 7814, 2171}},
        {"lollipop:255,1", "root:254", {129034, 5592, 4652, 129542, 11431}, .slow = true},
        {"complete:64", "clusters:8", {3754, 0, 0, 3910, 631}},
        {"complete:256", "random", {63663, 0, 0, 64266, 3606}, .slow = true},
        {"star:256", "random", {507, 0, 0, 1016, 2541}},
        {"grid:16x16", "clusters:8", {706, 0, 0, 982, 1371}},
        {"lollipop:128,128", against_dfs_local, {0, 0, 0, 16512, 4486}},
        {"lollipop:128,128", against_dfs_local, {4129280}, .slow = true},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) assert_row(&rows[i]);
    free(against_dfs_local);
}

/* ---- The smallest input on which each likely slip shows -------------------------------------- */

static void no_trap_is_sprung(void **state) {
    (void)state;
    static const struct {
        const char *algorithm, *rule, *graph, *place;
        uint64_t rounds;
    } traps[] = {
        {"doubling", "resumes after the free port, not the highest probed", "ports:1,2/0/0",
         "list:0,0,0", 12},
        {"doubling", "sets a helper's home once, and takes no visiting helper for the host",
         "ports:2,3,1/0,2/1,3,0/0,2", "list:2,2,2,2", 18},
        {"doubling", "settles no host before the herald comes", "ports:3/3,2/1,3/1,0,2",
         "list:3,3,3,3", 20},
        {"zombie", "forgets the cursor of a host that is taken over", "ports:1,3/0,2/1/0",
         "list:0,0,3,3", 6},
        {"zombie", "does not turn back after a rise", "ports:4/4/3,4/2,4/3,2,1,0", "list:3,3,2,2,2",
         24},
        {"zombie-doubling", "counts another label's host as free", "ports:1,2/0/0", "list:1,0,1",
         11},
        {"zombie-doubling", "takes no visiting helper for the host", "ports:3/3,2/3,1/1,2,0",
         "list:2,1,2,1", 36},
        {"zombie-doubling", "keeps zombies that have not met out of the team",
         "ports:1,2/0/0,3,4/2/2,5/4", "list:5,5,4,4,2,2", 31},
        {"seekers", "looks three times", "ports:3/3,2/1,3/1,0,2", "list:3,3,3,3", 36},
        {"seekers", "closes in even rounds only", "ports:1,2/0/0", "list:1,1,1", 17},
    };
    for (size_t i = 0; i < COUNT_OF(traps); i++) {
        uint64_t rounds = assert_case(traps[i].algorithm, traps[i].graph, traps[i].place).rounds;
        if (rounds != traps[i].rounds)
            fail_now("%s took %" PRIu64 " rounds, and not %" PRIu64 "; see that it %s",
                     traps[i].algorithm, rounds, traps[i].rounds, traps[i].rule);
    }
}

static void solo_walkers_disperse_where_the_highest_id_on_a_node_changes(void **state) {
    (void)state;
    assert_case("dfs-solo", "edges:0-1,0-3,1-2", "list:0,0,3,3");
}

static void the_tree_tour_is_refused_a_cycle_on_which_it_would_never_end(void **state) {
    (void)state;
    err_t err;
    graph_t *graph = graph_load(&(graph_request){.source = "edges:0-3,1-2,1-3,2-3"}, &err);
    scenario_t scenario = {.graph = graph, .placement = {4, (node_t[]){1, 2, 2, 2}}};
    program_t *program = program_of(&builtin_tree_tour);
    assert_contains(program_play(program, &scenario, 1000, NULL).reason.text, "cycle");
    program_destroy(&program);

    disperse_algorithm reckless = *builtin_tree_tour.base;
    reckless.trees_only = false;
    program = program_of(&(algorithm_t){&reckless});
    assert_contains(program_play(program, &scenario, 1000, NULL).reason.text, "not settled");
    program_destroy(&program);
    graph_destroy(&graph);
}

int main(int argc, char **argv) {
    slow_runs_too = argc > 1 && strcmp(argv[1], "--all") == 0;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tables_algorithms_take_their_rounds_and_moves),
        cmocka_unit_test(they_take_their_rounds_on_the_lollipop_that_is_worst_for_dfs_local),
        cmocka_unit_test(the_later_algorithms_take_their_rounds),
        cmocka_unit_test(no_trap_is_sprung),
        cmocka_unit_test(solo_walkers_disperse_where_the_highest_id_on_a_node_changes),
        cmocka_unit_test(the_tree_tour_is_refused_a_cycle_on_which_it_would_never_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
