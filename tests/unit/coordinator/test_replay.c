/* Seeded runs, with robots injected where the algorithm takes them, against their own entries. */
#include "common/random.h"
#include "coordinator/record/replay.h"
#include "robot/algorithms/builtin.h"
#include "tests/unit/unit.h"
#include "tools/engine/program.h"
#include "tools/lab/cases.h"

typedef struct {
    program_t *program;
    random_t random;
    arena_t arena;
    replay_t whole, late; /* one reads every entry; the other skips ahead by snapshots */
    uint64_t injections;
} check_t;

static void feed(replay_t *replay, bytes_t entry) {
    err_t err;
    assert_ok(replay_entry(replay, entry, &err), &err);
}

static void feed_both(check_t *check, bytes_t entry) {
    feed(&check->whole, entry);
    feed(&check->late, entry);
    arena_reset(&check->arena);
}

static void assert_same_world(world_t *copy, world_t *world) {
    assert_memory_equal(&copy->totals, &world->totals, sizeof world->totals);
    assert_int_equal(extent_bits(&copy->extent, copy->robot_count),
                     extent_bits(&world->extent, world->robot_count));
    for (disperse_id robot = 1; robot <= world->robot_count; robot++) {
        assert_int_equal(world_node_of(copy, robot), world_node_of(world, robot));
        const likeness_t *a = &copy->crowd_of.items[robot]->likeness,
                         *b = &world->crowd_of.items[robot]->likeness;
        assert_int_equal(a->word_count, b->word_count);
        assert_memory_equal(a->memory, b->memory, b->word_count * sizeof *b->memory);
    }
}

static void perhaps_inject(check_t *check, world_t *world) {
    uint32_t nodes = world->graph->node_count;
    while (program_algorithm(check->program)->takes_newcomers && world->robot_count < nodes &&
           random_below(&check->random, world_is_settled(world) ? 2 : 5) == 0) {
        node_t node = (node_t)random_below(&check->random, nodes);
        feed_both(check, entry_of_injection(&check->arena, world_inject(world, node),
                                            &(newcomer_t){node}));
        check->injections++;
    }
}

static bool visit(void *context, const graph_t *graph, const placement_t *placement) {
    check_t *check = context;
    err_t err;
    scenario_t scenario = {.graph = graph, .placement = *placement};
    assert_ok(program_prepare(check->program, &scenario, &err), &err);
    feed_both(check, entry_of_header(&check->arena, &scenario));
    world_t *world = scenario_world(&scenario);
    barrier_t *barrier = barrier_new(world, false);
    while (!world_is_settled(world)) {
        assert_ok(barrier_play(barrier, program_engine(check->program), 1000000, &err), &err);
        bytes_t entry = entry_of_round(&check->arena, barrier_round(barrier), NULL);
        feed(&check->whole, entry);
        feed(&check->late, random_below(&check->random, 20)
                               ? entry
                               : entry_of_snapshot(&check->arena, world, NULL));
        perhaps_inject(check, world);
    }
    assert_ok(world_check_dispersed(world, &err), &err);
    assert_same_world(check->whole.world, world);
    assert_same_world(check->late.world, world);
    barrier_destroy(&barrier);
    world_destroy(&world);
    return true;
}

static uint64_t check_algorithm(const algorithm_t *algorithm, uint64_t seeds) {
    check_t check = {program_of(algorithm)};
    cases_t cases = {algorithm->base->trees_only, algorithm->base->rooted_only, visit, &check};
    uint32_t nodes = algorithm == &builtin_dfs_deepening ? 8 : 24; /* Its time is exponential. */
    for (uint64_t seed = 1; seed <= seeds; seed++) cases_visit_seeded(&cases, seed, nodes);
    replay_clear(&check.whole);
    replay_clear(&check.late);
    arena_clear(&check.arena);
    program_destroy(&check.program);
    return check.injections;
}

static void entries_and_snapshots_rebuild_the_world(void **state) {
    (void)state;
    for (const algorithm_t *const *algorithm = builtin_algorithms; *algorithm; algorithm++)
        check_algorithm(*algorithm, 60);
}

static void dfs_disperses_robots_injected_at_any_time(void **state) {
    (void)state;
    assert_true(check_algorithm(&builtin_dfs, 3000) > 3000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(entries_and_snapshots_rebuild_the_world),
        cmocka_unit_test(dfs_disperses_robots_injected_at_any_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
