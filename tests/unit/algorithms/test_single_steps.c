/* Rules that only matter where a robot can be lost or miss a round, and then seldom decide
 * a run. Each test shows one robot a view that is made for it. */
#include "robot/algorithms/builtin.h"
#include "tests/unit/unit.h"

enum { MAX_ROBOTS = 3, MAX_WORDS = 32, DEGREE = 3 };

typedef struct {
    disperse_id id;
    disperse_port entry_port;
    disperse_word memory[MAX_WORDS];
    uint32_t rows;
} robot_t;

/* Steps `me` alone, among the robots up to one with ID 0, and leaves its new memory in it. */
static disperse_action step(const algorithm_t *algorithm, robot_t *robots, robot_t *me) {
    disperse_crowd crowds[MAX_ROBOTS];
    disperse_range ids[MAX_ROBOTS];
    uint32_t count = 0;
    for (const robot_t *robot = robots; robot->id; robot++, count++) {
        ids[count] = (disperse_range){robot->id, robot->id};
        crowds[count] = (disperse_crowd){robot->id,     robot->id,   1, robot->entry_port,
                                         robot->memory, robot->rows, 1, &ids[count]};
    }
    disperse_view view = {0,        me->id, DEGREE, me->entry_port, me->memory,
                          me->rows, count,  count,  crowds};
    robot_t after = *me;
    disperse_action action = {after.memory, after.rows};
    algorithm->base->act(&view, &action);
    after.rows = action.port_rows;
    after.entry_port = 0;
    *me = after;
    action.memory = me->memory;
    return action;
}

static disperse_word value_of(const algorithm_t *algorithm, const char *name) {
    const char *labels = algorithm->base->fields[0].labels, *found = strstr(labels, name);
    assert_non_null(found);
    disperse_word value = 0;
    while (labels != found) value += *labels++ == ' ';
    return value;
}

static void a_solo_walker_waits_for_the_host_to_settle_and_keeps_its_entry_port(void **state) {
    (void)state;
    const algorithm_t *solo = &builtin_dfs_solo;
    robot_t robots[] = {
        {1, 1, {value_of(solo, "forward")}}, {2, 3, {value_of(solo, "forward")}}, {0}};
    assert_int_equal(step(solo, robots, &robots[0]).port, 0);
    /* Robot 1 has claimed the node, so it beats the higher ID, which must wait in its turn. */
    assert_int_equal(step(solo, robots, &robots[1]).status, DISPERSE_ROAMING);
    assert_int_equal(step(solo, robots, &robots[1]).port, 0);
    assert_int_equal(step(solo, robots, &robots[0]).status, DISPERSE_SETTLED);

    assert_int_equal(step(solo, robots, &robots[1]).port, 1);
    robots[1].entry_port = 2;
    robots[1].memory[0] = value_of(solo, "back");
    assert_int_equal(step(solo, robots, &robots[1]).port, 3);
    assert_int_equal(robots[1].memory[0], value_of(solo, "back"));
}

static void a_solo_walker_backtracks_by_its_stack_where_the_host_has_changed(void **state) {
    (void)state;
    const algorithm_t *solo = &builtin_dfs_solo;
    robot_t robots[] = {
        {1, 3, {value_of(solo, "forward")}}, {2, 0, {value_of(solo, "settled")}}, {0}};
    assert_int_equal(step(solo, robots, &robots[0]).port, 1);
    robots[1].id = 5;
    robots[0].entry_port = 2;
    robots[0].memory[0] = value_of(solo, "back");
    assert_int_equal(step(solo, robots, &robots[0]).port, 3);
    assert_int_equal(robots[0].memory[0], value_of(solo, "back"));
}

static void a_walker_of_dfs_restart_starts_a_new_era_at_a_root_with_no_port_left(void **state) {
    (void)state;
    const algorithm_t *restart = &builtin_dfs_restart;
    enum { ERA = 3, LABEL }; /* places in the memory */
    robot_t robots[] = {{1, DEGREE, {value_of(restart, "back"), [ERA] = 1, [LABEL] = 7}},
                        {2, 0, {value_of(restart, "settled"), [ERA] = 1, [LABEL] = 7}},
                        {0}};
    assert_int_equal(step(restart, robots, &robots[0]).port, 0);
    const disperse_word afresh[MAX_WORDS] = {value_of(restart, "start"), [ERA] = 2};
    assert_memory_equal(robots[0].memory, afresh, sizeof afresh);

    /* It waits until the host has its key. */
    assert_int_equal(step(restart, robots, &robots[0]).port, 0);
    assert_false(step(restart, robots, &robots[1]).order.sleep);
    assert_int_equal(robots[1].memory[LABEL], 1);
    assert_int_equal(step(restart, robots, &robots[0]).port, 1);
}

static void a_follower_in_dfs_local_walks_on_without_its_leader(void **state) {
    (void)state;
    const algorithm_t *local = &builtin_dfs_local;
    enum { LABEL = 1, LEADER = 1, PARENT = 1 };
    robot_t robots[] = {{2, PARENT, {value_of(local, "follow"), LABEL, LEADER}},
                        {4, 0, {value_of(local, "settled"), LABEL, 0, PARENT}},
                        {0}};
    disperse_action action = step(local, robots, &robots[0]);
    assert_int_equal(action.port, 2);
    assert_int_equal(action.order.follow, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_solo_walker_waits_for_the_host_to_settle_and_keeps_its_entry_port),
        cmocka_unit_test(a_solo_walker_backtracks_by_its_stack_where_the_host_has_changed),
        cmocka_unit_test(a_walker_of_dfs_restart_starts_a_new_era_at_a_root_with_no_port_left),
        cmocka_unit_test(a_follower_in_dfs_local_walks_on_without_its_leader),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
