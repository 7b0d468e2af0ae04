/* The round logic, driven by scripted robots. A trace such as "1: 1 2 / 3" reads: in round 1, wave
 * 0 asked robots 1 and 2, and wave 1 asked robot 3. "2+1" is robot 2 with one broadcast to hear. */
#include "coordinator/core/barrier.h"
#include "coordinator/graph/load.h"
#include "coordinator/graph/placement.h"
#include "tests/unit/unit.h"

#include <inttypes.h>

/* What a robot does in a round. Without a cue it sleeps for ever. */
typedef struct {
    uint64_t round;
    disperse_id robot;
    turn_t turn;
} cue_t;

typedef struct {
    engine_t engine;
    const cue_t *cues;
    FILE *trace;
} stage_t;

#define SLEEP(...) .order = {.sleep = true, __VA_ARGS__}
#define SAY(...) .said = &(disperse_broadcast){__VA_ARGS__}, .said_count = 1
#define CUES(...) ((const cue_t[]){__VA_ARGS__, {0}})

static const shape_t global = {.global = true, .fields = 1, .messages = 1}, local = {.fields = 1};

static bool ask(engine_t *engine, barrier_t *barrier, err_t *err) {
    const stage_t *stage = (stage_t *)engine;
    const wave_t *wave = barrier_wave(barrier);
    if (wave->number) {
        fputs(" /", stage->trace);
    } else {
        fprintf(stage->trace, "%s%" PRIu64 ":", wave->round > 1 ? "; " : "", wave->round);
    }
    for (size_t i = 0; i < wave->count; i++) {
        disperse_id robot = wave->robots[i];
        size_t heard = barrier_request(barrier, robot)->view.heard_count;
        fprintf(stage->trace, " %u", robot);
        if (heard) fprintf(stage->trace, "+%zu", heard);
        turn_t turn = {.order.sleep = true};
        for (const cue_t *cue = stage->cues; cue->robot; cue++)
            if (cue->round == wave->round && cue->robot == robot) turn = cue->turn;
        if (wave->number) turn.said_count = 0;
        if (!barrier_answer(barrier, robot, &turn, err)) return false;
    }
    return true;
}

/* Plays on path:5 until nothing more can happen. Returns the trace and the robots' last nodes. */
static char *perform(shape_t shape, const char *place, const cue_t *cues, calls_t *calls,
                     err_t *ending) {
    placement_t placement;
    graph_t *graph = graph_load(&(graph_request){.source = "path:5"}, ending);
    assert_ok(graph && placement_make(&placement, graph, place, 0, 1, ending), ending);
    world_t *world = world_new(graph, shape, placement.robot_count, placement.start);
    barrier_t *barrier = barrier_new(world, false);
    char *trace = NULL;
    size_t size = 0;
    stage_t stage = {{ask}, cues, alloc_stream(&trace, &size)};
    while (barrier_play(barrier, &stage.engine, 1000, ending)) continue;

    fputs(" -> ", stage.trace);
    for (disperse_id robot = 1; robot <= world->robot_count; robot++)
        fprintf(stage.trace, "%u", world_node_of(world, robot));
    fclose(stage.trace);
    *calls = world->calls;
    barrier_destroy(&barrier);
    world_destroy(&world);
    placement_clear(&placement);
    graph_destroy(&graph);
    return trace;
}

static void assert_trace(const char *place, const cue_t *cues, const char *expected) {
    err_t ending;
    char *trace = perform(global, place, cues, &(calls_t){0}, &ending);
    assert_string_equal(trace, expected);
    assert_contains(ending.text, "every robot sleeps and nothing can wake them");
    free(trace);
}

static void assert_refused(shape_t shape, const cue_t *cues, const char *expected) {
    err_t ending;
    char *trace = perform(shape, "list:0,0,2", cues, &(calls_t){0}, &ending);
    assert_string_equal(ending.text, expected);
    assert_contains(trace, "-> 002");
    free(trace);
}

static void rounds_in_which_nobody_is_due_are_skipped(void **state) {
    (void)state;
    assert_trace("list:0,4", CUES({1, 1, {SLEEP(.until = 900)}}, {1, 2, {SLEEP(.until = 7)}}),
                 "1: 1 2; 7: 2; 900: 1 -> 04");
}

static void followers_move_without_being_asked_even_in_a_chain(void **state) {
    (void)state;
    assert_trace("list:0,0,0,0",
                 CUES({1, 1, {0}}, {1, 2, {.order.follow = 1}}, {1, 3, {.order.follow = 2}},
                      {2, 1, {.port = 1}}, {3, 1, {.port = 2}}),
                 "1: 1 2 3 4; 2: 1; 3: 1; 4: 1 -> 2220");
}

static void robots_that_follow_each_other_stay(void **state) {
    (void)state;
    assert_trace("list:0,0,0",
                 CUES({1, 1, {.order.follow = 2}}, {1, 2, {.order.follow = 1}}, {1, 3, {0}},
                      {2, 3, {.port = 1}}),
                 "1: 1 2 3; 2: 3; 3: 3 -> 001");
}

static void a_woken_follower_acts_in_the_same_round_and_can_stay_behind(void **state) {
    (void)state;
    assert_trace("list:0,0,0,4",
                 CUES({1, 1, {0}}, {1, 2, {.order.follow = 1}}, {1, 3, {.order.follow = 1}},
                      {2, 1, {.port = 1, .wake = {3, 4}, SLEEP(0)}}),
                 "1: 1 2 3 4; 2: 1 / 3 -> 1104");
}

static void an_arrival_wakes_all_but_those_who_came_along(void **state) {
    (void)state;
    turn_t right = {.port = 1, SLEEP(.on_arrival = true)};
    assert_trace("list:0,0,1,4",
                 CUES({1, 1, right}, {1, 2, right}, {1, 3, {SLEEP(.on_arrival = true)}},
                      {1, 4, {SLEEP(.on_arrival = true)}}),
                 "1: 1 2 3 4; 2: 3 -> 1114");
}

static void a_sleeper_can_wait_for_arrivals_by_one_port(void **state) {
    (void)state;
    assert_trace("list:0,1,2",
                 CUES({1, 1, {.port = 1, SLEEP(0)}},
                      {1, 2, {SLEEP(.on_arrival = true, .by_port = 2)}},
                      {1, 3, {SLEEP(.until = 5)}}, {5, 3, {.port = 1, SLEEP(0)}}),
                 "1: 1 2 3; 5: 3; 6: 2 -> 111");
}

static void a_broadcast_wakes_the_listeners_of_its_topics(void **state) {
    (void)state;
    assert_trace("list:0,1,2,3,4",
                 CUES({1, 1, {0}}, {1, 2, {SLEEP(.on_broadcast = true, .topic = 7)}},
                      {1, 3, {SLEEP(.on_broadcast = true, .topic = 13)}},
                      {1, 4, {SLEEP(.on_broadcast = true)}}, {2, 1, {SAY(.topics = {7})}},
                      {3, 1, {SAY(0), SLEEP(0)}}),
                 "1: 1 2 3 4 5; 2: 1 / 1+1 2+1 4+1; 3: 1 / 1+1 3+1 -> 01234");
}

static void a_hearer_can_spare_the_sleepers_that_allow_it(void **state) {
    (void)state;
    turn_t on_7 = {SLEEP(.on_broadcast = true, .topic = 7), .unless_spared = true}, on_8 = on_7;
    on_8.order.topic = 8;
    assert_trace("list:0,1,2,3,0",
                 CUES({1, 1, {0}}, {1, 2, on_7}, {1, 3, on_8},
                      {1, 4, {SLEEP(.on_broadcast = true, .topic = 7)}}, {1, 5, on_8},
                      {2, 1, {SAY(.topics = {7, 8}), .spares = 7}}, {3, 1, {SAY(0), SLEEP(0)}}),
                 "1: 1 2 3 4 5; 2: 1 / 1+1 4+1 / 3+1 5+1; 3: 1 / 1+1 2+1 -> 01230");
}

static void a_turn_stands_if_the_topic_that_it_heeds_is_not_broadcast(void **state) {
    (void)state;
    turn_t on_7 = {.heeds = 7, SLEEP(0)}, on_8 = {.heeds = 8, SLEEP(0)};
    assert_trace("list:0,1,2",
                 CUES({1, 1, {SAY(.topics = {0, 7}), SLEEP(0)}}, {1, 2, on_7}, {1, 3, on_8}),
                 "1: 1 2 3 / 1+1 2+1 -> 012");
    assert_trace("list:0,1", CUES({1, 1, {SAY(0), SLEEP(0)}}, {1, 2, on_8}),
                 "1: 1 2 / 1+1 2+1 -> 01");
    assert_trace("list:0,1", CUES({1, 1, {SAY(.to = 2), SLEEP(0)}}, {1, 2, on_8}),
                 "1: 1 2 / 2+1 -> 01");
    assert_trace("list:0", CUES({1, 1, {SAY(.topics = {7}), .heeds = 8, SLEEP(0)}}),
                 "1: 1 / 1+1 -> 0");
}

static void an_addressed_broadcast_reaches_one_robot(void **state) {
    (void)state;
    assert_trace(
        "list:0,1,2",
        CUES({1, 1, {0}}, {1, 2, {SLEEP(.on_broadcast = true)}}, {2, 1, {SAY(.to = 3), SLEEP(0)}}),
        "1: 1 2 3; 2: 1 / 3+1 -> 012");
}

static void assert_calls(const cue_t *cues, uint64_t all, uint64_t idle) {
    calls_t calls;
    free(perform(global, "list:0,0", cues, &calls, &(err_t){0}));
    assert_int_equal(calls.all, all);
    assert_int_equal(calls.idle, idle);
}

static void calls_that_change_nothing_are_counted(void **state) {
    (void)state;
    turn_t rewrites = {.memory = (disperse_word[]){1}, .word_count = 1, SLEEP(0)};
    assert_calls(CUES({1, 1, rewrites}), 2, 1);
    assert_calls(CUES({1, 1, {.port = 1}}, {1, 2, {.status = DISPERSE_PLACED, SLEEP(0)}}), 3, 1);
    /* Both are asked again: robot 1 had spoken, and robot 2's first call is void. */
    assert_calls(CUES({1, 1, {SAY(0), SLEEP(0)}}, {1, 2, rewrites}), 4, 2);
    /* Robot 2 is woken only to do what its order would have done. */
    assert_calls(CUES({1, 1, {0}}, {1, 2, {.order.follow = 1}},
                      {2, 1, {.port = 1, .wake = {2, 2}, SLEEP(0)}},
                      {2, 2, {.port = 1, .order.follow = 1}}),
                 4, 3);
}

static void an_illegal_port_is_refused_and_nobody_moves(void **state) {
    (void)state;
    assert_refused(global, CUES({1, 1, {.port = 1}}, {1, 3, {.port = 3}}),
                   "round 1: robot 3: it took port 3, and its node has 2 ports");
}

static void a_broadcast_in_the_local_model_is_refused(void **state) {
    (void)state;
    assert_refused(local, CUES({1, 2, {SAY(0)}}),
                   "round 1: robot 2: it broadcast in the local model");
}

static void other_broken_rules_are_refused(void **state) {
    (void)state;
    assert_refused(
        global, CUES({1, 1, {.order.follow = 3}}),
        "round 1: robot 1: it cannot follow robot 3, which does not end the round with it");
    assert_refused(
        global,
        CUES({1, 1, {.status = DISPERSE_SETTLED}}, {2, 1, {.status = DISPERSE_SETTLED, .port = 1}}),
        "round 2: robot 1: it had settled for good, and moved");
    assert_refused(global, CUES({1, 1, {.memory = (disperse_word[2]){0}, .word_count = 2}}),
                   "round 1: robot 1: its memory of 2 words is not what the algorithm declares");
    assert_refused(global, CUES({1, 1, {SAY(.to = 4)}}),
                   "round 1: robot 1: it broadcast to robot 4, and there are 3");
    assert_refused(global, CUES({1, 1, {SLEEP(.until = 1001)}}),
                   "3 robots have not settled within the limit of 1000 rounds (--max-rounds)");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rounds_in_which_nobody_is_due_are_skipped),
        cmocka_unit_test(followers_move_without_being_asked_even_in_a_chain),
        cmocka_unit_test(robots_that_follow_each_other_stay),
        cmocka_unit_test(a_woken_follower_acts_in_the_same_round_and_can_stay_behind),
        cmocka_unit_test(an_arrival_wakes_all_but_those_who_came_along),
        cmocka_unit_test(a_sleeper_can_wait_for_arrivals_by_one_port),
        cmocka_unit_test(a_broadcast_wakes_the_listeners_of_its_topics),
        cmocka_unit_test(a_hearer_can_spare_the_sleepers_that_allow_it),
        cmocka_unit_test(a_turn_stands_if_the_topic_that_it_heeds_is_not_broadcast),
        cmocka_unit_test(an_addressed_broadcast_reaches_one_robot),
        cmocka_unit_test(calls_that_change_nothing_are_counted),
        cmocka_unit_test(an_illegal_port_is_refused_and_nobody_moves),
        cmocka_unit_test(a_broadcast_in_the_local_model_is_refused),
        cmocka_unit_test(other_broken_rules_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
