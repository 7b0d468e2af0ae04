#include "common/random.h"
#include "coordinator/core/world.h"
#include "coordinator/graph/load.h"
#include "tests/unit/unit.h"

enum { MOST_ROBOTS = 40 };

static const disperse_word zero;

static crowd_t *crowd_of_those(const uint64_t *lots, uint64_t lowest_lot, uint64_t highest_lot) {
    crowd_t *crowd = crowd_new(&(likeness_t){.word_count = 1, .memory = &zero});
    for (disperse_id robot = 1; robot <= MOST_ROBOTS; robot++)
        if (lots[robot] >= lowest_lot && lots[robot] <= highest_lot) crowd_append(crowd, robot);
    return crowd;
}

static void a_crowd_that_absorbs_another_is_the_crowd_of_both(void **state) {
    (void)state;
    random_t random = {1};
    for (int trial = 0; trial < 500; trial++) {
        uint64_t lots[MOST_ROBOTS + 1];
        for (size_t i = 0; i < COUNT_OF(lots); i++) lots[i] = random_below(&random, 3);
        crowd_t *crowd = crowd_of_those(lots, 0, 0), *other = crowd_of_those(lots, 1, 1);
        crowd_t *both = crowd_of_those(lots, 0, 1);
        crowd_absorb(crowd, other);
        assert_int_equal(crowd->count, both->count);
        assert_int_equal(crowd->weight, both->weight);
        assert_int_equal(crowd->range_count, both->range_count);
        assert_memory_equal(crowd->ranges, both->ranges, both->range_count * sizeof *both->ranges);
        crowd_destroy(&crowd);
        crowd_destroy(&other);
        crowd_destroy(&both);
    }
}

static void play(world_t *world, const turn_t *turns, size_t count) {
    round_t round = {.number = world->totals.rounds + 1};
    VEC_APPEND(&round.turns, turns, count);
    err_t err;
    assert_ok(world_apply(world, &round, &err), &err);
    round_clear(&round);
}

static void alike_followers_become_one_crowd_as_they_move(void **state) {
    (void)state;
    err_t err;
    graph_t *graph = graph_load(&(graph_request){.source = "path:5"}, &err);
    world_t *world = world_new(graph, (shape_t){.fields = 1}, 5, (node_t[5]){0});
    const disperse_word one = 1;
    play(world, (turn_t[]){{2, .order.follow = 1}, {4, .order.follow = 1}}, 2);
    play(
        world,
        (turn_t[]){{3, .order.follow = 1}, {5, .order.follow = 1, .word_count = 1, .memory = &one}},
        2);
    crowd_t *const *crowd_of = world->crowd_of.items;
    assert_ptr_equal(crowd_of[2], crowd_of[4]);
    assert_ptr_not_equal(crowd_of[2], crowd_of[3]);

    play(world, &(turn_t){1, .port = 1}, 1);
    assert_ptr_equal(crowd_of[2], crowd_of[3]);
    assert_ptr_equal(crowd_of[4], crowd_of[3]);
    assert_ptr_not_equal(crowd_of[5], crowd_of[3]);
    assert_int_equal(world->totals.moves, 5);
    assert_int_equal(world_look(world, 3, 4)->view.robot_count, 5);
    assert_int_equal(world_look(world, 3, 4)->view.entry_port, 1);
    world_destroy(&world);
    graph_destroy(&graph);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_crowd_that_absorbs_another_is_the_crowd_of_both),
        cmocka_unit_test(alike_followers_become_one_crowd_as_they_move),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
