/* The BFS algorithms, on cases small enough to follow. */
#include "coordinator/graph/load.h"
#include "robot/algorithms/bfs/collision_graph.h"
#include "robot/algorithms/builtin.h"
#include "tests/unit/algorithms/bfs_forest.h"
#include "tests/unit/algorithms/harness.h"
#include "tests/unit/unit.h"

#include "common/text.h"

#include <inttypes.h>

typedef struct {
    graph_t *graph;
    placement_t placement;
    program_t *program;
    world_t *world;
    char *trace; /* a line for each broadcast: round, sender, message */
} run_t;

static void trace_round(FILE *out, const round_t *round) {
    FOR_EACH (said, &round->broadcasts) {
        const disperse_message *message = &builtin_bfs.base->messages[said->kind];
        fprintf(out, "%" PRIu64 " r%u %s(", round->number, said->sender, message->name);
        for (size_t i = 0; i < text_word_count(message->arguments); i++)
            fprintf(out, "%s%" PRIu64, i ? "," : "", said->arguments[i]);
        fputs(")\n", out);
    }
}

static run_t run(const char *algorithm, const char *graph, const char *place) {
    err_t err;
    run_t run = {graph_load(&(graph_request){.source = graph}, &err)};
    assert_ok(run.graph && placement_make(&run.placement, run.graph, place, 0, 1, &err), &err);
    scenario_t scenario = {.graph = run.graph, .placement = run.placement};
    run.program = program_open(algorithm, &err);
    assert_ok(run.program && program_prepare(run.program, &scenario, &err), &err);
    run.world = scenario_world(&scenario);

    size_t size = 0;
    FILE *out = alloc_stream(&run.trace, &size);
    barrier_t *barrier = barrier_new(run.world, false);
    while (!world_is_settled(run.world)) {
        assert_ok(barrier_play(barrier, program_engine(run.program), 1000, &err), &err);
        trace_round(out, barrier_round(barrier));
    }
    barrier_destroy(&barrier);
    fclose(out);
    return run;
}

static void run_clear(run_t *run) {
    free(run->trace);
    world_destroy(&run->world);
    program_destroy(&run->program);
    placement_clear(&run->placement);
    graph_destroy(&run->graph);
}

static void a_collision_is_settled_by_the_papers_messages(void **state) {
    (void)state;
    /* The spares of trees 1 and 3 both settle on node 1. */
    run_t meeting = run("tree", "path:5", "list:0,0,2,2");
    assert_string_equal(meeting.trace, "2 r1 Grow(0,1,1)\n"
                                       "2 r3 Grow(0,2,1)\n"
                                       "4 r1 Settle(0)\n"
                                       "4 r3 Settle(0)\n"
                                       "5 r1 Synchronize(1,1)\n"
                                       "5 r3 Synchronize(1,0)\n"
                                       "6 r4 Collide(3,1,4,1,1,2)\n"
                                       "7 r3 SUBSUME(1,3,4)\n"
                                       "8 r4 B2(1)\n"
                                       "12 r1 Grow(1,1,1)\n"
                                       "13 r2 B1(1,0,1,1)\n"
                                       "15 r1 Settle(1)\n"
                                       "17 r1 Synchronize(2,2)\n"
                                       "19 r1 Grow(2,1,1)\n"
                                       "20 r3 B1(2,0,1,1)\n"
                                       "21 r2 B1(1,0,1,1)\n"
                                       "23 r1 Settle(2)\n"
                                       "26 r1 Synchronize(3,3)\n"
                                       "29 r1 Halt()\n");
    run_clear(&meeting);
}

static void tree_rooted_meets_its_bound_from_the_end_of_a_path(void **state) {
    (void)state;
    assert_int_equal(assert_case("tree-rooted", "path:10", "root:0").rounds, 10 * 10);
}

static disperse_broadcast collide(disperse_word tree, disperse_word depth, disperse_word member,
                                  disperse_word host) {
    /* Each host is a tree of depth 1, with the host's own ID. */
    return (disperse_broadcast){.arguments = {tree, depth, member, host, 1, host}};
}

static void assert_verdict(const disperse_broadcast *collides, size_t count, disperse_word tree,
                           disperse_word winner, disperse_word border) {
    bfs_findings *findings = bfs_judge(collides, count);
    bfs_verdict verdict = bfs_verdict_on(findings, tree);
    assert_int_equal(verdict.winner, winner);
    assert_int_equal(verdict.border, border);
    assert_int_equal(findings->greatest_depth, 3);
    free(findings);
}

static void winners_are_independent_and_cover_every_loser(void **state) {
    (void)state;
    /* Trees 5, 6 and 1 share one node, and trees 6 and 2 another. Tree 9 is left alone. */
    const disperse_broadcast collides[] = {collide(5, 3, 50, 1), collide(6, 2, 60, 1),
                                           collide(6, 2, 61, 2)};
    assert_verdict(collides, 3, 5, 0, 0);
    assert_verdict(collides, 3, 6, 5, 60);
    assert_verdict(collides, 3, 1, 5, 1);
    assert_verdict(collides, 3, 2, 0, 0);
    assert_verdict(collides, 3, 9, 0, 0);
}

static void the_check_of_bfs_trees_refuses_a_tree_that_goes_the_long_way(void **state) {
    (void)state;
    run_t on_a_path = run("bfs-rooted", "path:4", "root:0");
    err_t err;
    assert_ok(check_bfs_forest(on_a_path.world, &err), &err);
    graph_t *ring = graph_load(&(graph_request){.source = "ring:4"}, &err);
    on_a_path.world->graph = ring;
    assert_false(check_bfs_forest(on_a_path.world, &err));
    assert_contains(err.text, "robot 4 is 1 from its root");
    on_a_path.world->graph = on_a_path.graph;
    graph_destroy(&ring);
    run_clear(&on_a_path);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_collision_is_settled_by_the_papers_messages),
        cmocka_unit_test(tree_rooted_meets_its_bound_from_the_end_of_a_path),
        cmocka_unit_test(winners_are_independent_and_cover_every_loser),
        cmocka_unit_test(the_check_of_bfs_trees_refuses_a_tree_that_goes_the_long_way),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
