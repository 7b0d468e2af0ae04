/* What a robot is shown: crowds that hide how the world splits them, and coins that hide the seed.
 */
#include "common/random.h"
#include "common/view.h"
#include "tests/unit/unit.h"

enum { ROBOTS = 40, KINDS = 4, SPLITS = 5 };

/* Crowd c of `crowd_of` is of kind c % KINDS: two memories, each with two entry ports. */
static disperse_view view_of(arena_t *arena, const uint32_t *crowd_of) {
    static const disperse_word memories[] = {7, 8};
    disperse_crowd *crowds = ARENA_ARRAY(arena, disperse_crowd, ROBOTS),
                   *open[KINDS * SPLITS] = {0};
    disperse_view view = {.id = 1, .crowds = crowds};
    for (disperse_id robot = 1; robot <= ROBOTS; robot++) {
        uint32_t number = crowd_of[robot - 1];
        if (!open[number])
            *(open[number] = &crowds[view.crowd_count++]) =
                (disperse_crowd){robot, .entry_port = number % KINDS / 2, &memories[number % 2],
                                 .ranges = ARENA_ARRAY(arena, disperse_range, ROBOTS)};
        disperse_crowd *crowd = open[number];
        disperse_range *ranges = (disperse_range *)crowd->ranges;
        if (!crowd->count++ || crowd->highest + 1 != robot)
            ranges[crowd->range_count++].first = robot;
        ranges[crowd->range_count - 1].last = crowd->highest = robot;
    }
    return view;
}

static void any_split_unites_to_the_same_crowds(void **state) {
    (void)state;
    static const disperse_size nothing;
    const shape_t shape = {.fields = 1};
    arena_t arena = {0};
    random_t random = {1};
    for (int trial = 0; trial < 1000; trial++) {
        uint32_t split[ROBOTS], whole[ROBOTS];
        uint64_t kinds = 1 + random_below(&random, KINDS);
        for (int i = 0; i < ROBOTS; i++) {
            whole[i] = (uint32_t)random_below(&random, kinds);
            split[i] = whole[i] + KINDS * (uint32_t)random_below(&random, SPLITS);
        }
        disperse_view wanted = view_of(&arena, whole), parts = view_of(&arena, split);
        disperse_view united = view_unite_crowds(&arena, &parts, &shape);
        wanted.known = united.known = &nothing;
        err_t err;
        assert_ok(view_check_copy(&united, &wanted, &shape, &err), &err);
        arena_reset(&arena);
    }
    arena_clear(&arena);
}

/* The value is that of `openssl mac SIPHASH`, with a size of 8. */
static void coins_come_from_siphash(void **state) {
    (void)state;
    assert_int_equal(random_one_way(1, 2, 3), 0x63b27cb6f245a1ed);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_split_unites_to_the_same_crowds),
        cmocka_unit_test(coins_come_from_siphash),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
