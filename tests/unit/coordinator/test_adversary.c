/* The core's rules under an adversary, with scripted robots. A trace such as "1: 1 2<3; 2:" reads:
 * round 1 stepped robot 1, and robot 2 with entry port 3; round 2 stepped nobody. */
#include "common/codec.h"
#include "coordinator/graph/load.h"
#include "coordinator/record/entry.h"
#include "coordinator/record/replay.h"
#include "proto/record.pb-c.h"
#include "tests/unit/unit.h"

#include <inttypes.h>

/* What a robot does in a round. Without a cue it sleeps for ever. */
typedef struct {
    uint64_t round;
    disperse_id robot;
    turn_t turn;
} cue_t;

#define SLEEP(...) .order = {.sleep = true, __VA_ARGS__}
#define CUES(...) ((const cue_t[]){__VA_ARGS__, {0}})

/* A run on ring:5, where port 1 of node 0 leads to node 1, and its port 2 to node 4. */
typedef struct {
    engine_t engine;
    const cue_t *cues;
    graph_t *graph;
    Wire__Algorithm algorithm;
    scenario_t scenario;
    world_t *world;
    barrier_t *barrier;
    FILE *out;
    char *trace;
    size_t trace_size;
} stage_t;

static bool ask(engine_t *engine, barrier_t *barrier, err_t *err) {
    const stage_t *stage = (stage_t *)engine;
    const wave_t *wave = barrier_wave(barrier);
    for (size_t i = 0; i < wave->count; i++) {
        disperse_id robot = wave->robots[i];
        disperse_port entry_port = barrier_request(barrier, robot)->view.entry_port;
        fprintf(stage->out, " %u", robot);
        if (entry_port) fprintf(stage->out, "<%u", entry_port);
        turn_t turn = {.order.sleep = true};
        for (const cue_t *cue = stage->cues; cue->robot; cue++)
            if (cue->round == wave->round && cue->robot == robot) turn = cue->turn;
        if (!barrier_answer(barrier, robot, &turn, err)) return false;
    }
    return true;
}

static stage_t *open_stage(const char *place, adversary_spec adversary, const cue_t *cues) {
    err_t err;
    stage_t *stage = NEW(stage_t);
    graph_t *graph = graph_load(&(graph_request){.source = "ring:5"}, &err);
    *stage = (stage_t){{ask}, cues, graph, WIRE__ALGORITHM__INIT};
    stage->algorithm.survives = DISPERSE_LOSSES | DISPERSE_SCHEDULER | DISPERSE_CHANGES;
    stage->scenario = (scenario_t){&stage->algorithm, graph, .adversary = adversary};
    assert_ok(graph && placement_make(&stage->scenario.placement, graph, place, 0, 1, &err), &err);
    stage->world = scenario_world(&stage->scenario);
    stage->barrier = scenario_barrier(&stage->scenario, stage->world, false, &err);
    assert_ok(stage->barrier, &err);
    stage->out = alloc_stream(&stage->trace, &stage->trace_size);
    return stage;
}

static void close_stage(stage_t *stage) {
    fclose(stage->out);
    free(stage->trace);
    barrier_destroy(&stage->barrier);
    world_destroy(&stage->world);
    placement_clear(&stage->scenario.placement);
    graph_destroy(&stage->graph);
    free(stage);
}

/* Up to and with `last_round`, or until nothing more can happen. Returns the trace so far. */
static const char *play(stage_t *stage, uint64_t last_round) {
    err_t ending;
    for (uint64_t round = stage->world->totals.rounds + 1; round <= last_round; round++) {
        fprintf(stage->out, "%s%" PRIu64 ":", round > 1 ? "; " : "", round);
        if (barrier_play(stage->barrier, &stage->engine, last_round, &ending)) continue;
        assert_contains(ending.text, "nothing can wake them");
        fputs(" stuck", stage->out);
        break;
    }
    fflush(stage->out);
    return stage->trace;
}

static void assert_trace(const char *place, adversary_spec adversary, const cue_t *cues,
                         const char *expected) {
    stage_t *stage = open_stage(place, adversary, cues);
    assert_string_equal(play(stage, 6), expected);
    close_stage(stage);
}

/* ---- Losses ---------------------------------------------------------------------------------- */

static void a_loss_wakes_its_node_and_the_run_waits_for_it(void **state) {
    (void)state;
    assert_trace("list:0,0,0,2", (adversary_spec){.lose = "2@4"}, CUES({1, 3, {.order.follow = 2}}),
                 "1: 1 2 3 4; 2:; 3:; 4: 1 3; 5: stuck");
}

/* ---- Schedulers ------------------------------------------------------------------------------ */

static void an_entry_port_lasts_until_the_next_activation_in_every_view(void **state) {
    (void)state;
    stage_t *stage = open_stage("list:0,4", (adversary_spec){.scheduler = "skip:1@2-3"},
                                CUES({1, 1, {.port = 2, SLEEP()}}, {4, 1}));
    play(stage, 3);
    assert_int_equal(world_look(stage->world, 2, 4)->view.crowds[0].entry_port, 1);
    assert_string_equal(play(stage, 6), "1: 1 2; 2:; 3:; 4: 1<1; 5: 1; 6: stuck");
    assert_int_equal(world_look(stage->world, 2, 6)->view.crowds[0].entry_port, 0);
    close_stage(stage);
}

static void an_arrival_is_latched_even_if_the_visitor_leaves(void **state) {
    (void)state;
    assert_trace(
        "list:0,1", (adversary_spec){.scheduler = "skip:2@2-4"},
        CUES({1, 1, {.port = 1}}, {1, 2, {SLEEP(.on_arrival = true)}}, {2, 1, {.port = 1}}),
        "1: 1 2; 2: 1<1; 3: 1<1; 4:; 5: 2; 6: stuck");
}

static void a_wake_is_latched_for_the_inactive_alone(void **state) {
    (void)state;
    assert_trace("list:0,0,0", (adversary_spec){.scheduler = "skip:3@2-3"},
                 CUES({1, 1}, {2, 1, {SLEEP(), .wake = {2, 2}}}),
                 "1: 1 2 3; 2: 1 2; 3:; 4: 3; 5: stuck");
}

static void an_alarm_is_latched(void **state) {
    (void)state;
    assert_trace("list:0", (adversary_spec){.scheduler = "skip:1@3-4"},
                 CUES({1, 1, {SLEEP(.until = 3)}}), "1: 1; 2:; 3:; 4:; 5: 1; 6: stuck");
}

static void a_follower_is_due_and_is_not_carried(void **state) {
    (void)state;
    assert_trace("list:0,0", (adversary_spec){.scheduler = "skip:2@2"},
                 CUES({1, 1}, {1, 2, {.order.follow = 1}}, {2, 1, {.port = 1}}),
                 "1: 1 2; 2: 1; 3: 1<1 2; 4: stuck");
}

/* Robot 1 keeps the run going. The others sleep from their first step on. */
static void assert_epochs(adversary_spec adversary, const char *after_each_round) {
    stage_t *stage = open_stage("list:0,1,2", adversary, CUES({1, 1, {SLEEP(.until = 99)}}));
    for (uint64_t round = 1; after_each_round[round - 1]; round++) {
        play(stage, round);
        assert_int_equal(world_epochs(stage->world), after_each_round[round - 1] - '0');
    }
    close_stage(stage);
}

static void an_epoch_ends_when_every_living_robot_has_been_active(void **state) {
    (void)state;
    assert_epochs((adversary_spec){.scheduler = "skip:2@2-3,3@5"}, "122233");
    assert_epochs((adversary_spec){.scheduler = "nasty"}, "1112223");
    /* The epoch that waited for robot 2 alone was over by round 2, once that robot is lost. */
    assert_epochs((adversary_spec){.lose = "2@3", .scheduler = "skip:2@1-9"}, "1123");
}

/* ---- Changing graphs ------------------------------------------------------------------------- */

static void an_entry_port_follows_its_edge_and_everyone_steps(void **state) {
    (void)state;
    const cue_t *to_node_0_by_its_port_2 = CUES({1, 1, {.port = 1}});
    assert_trace("list:4,2", (adversary_spec){.changes = "cut:0-1@2"}, to_node_0_by_its_port_2,
                 "1: 1 2; 2: 1<1 2; 3: 1 2; 4: 1 2; 5: 1 2; 6: 1 2");
    assert_trace("list:4", (adversary_spec){.changes = "cut:0-4@2"}, to_node_0_by_its_port_2,
                 "1: 1; 2: 1; 3: 1; 4: 1; 5: 1; 6: 1");
    assert_trace("list:4", (adversary_spec){.scheduler = "skip:1@2-3", .changes = "cut:0-1@2-3"},
                 to_node_0_by_its_port_2, "1: 1; 2:; 3:; 4: 1<2; 5: 1; 6: 1");
}

static void a_bound_that_does_not_apply_never_raises_the_limit_on_rounds(void **state) {
    (void)state;
    stage_t *stage = open_stage("list:0,0", (adversary_spec){.changes = "nasty"}, CUES({0}));
    stage->scenario.round_bound = 1000000;
    assert_int_equal(scenario_round_limit(&stage->scenario, 2), 10 * 1000000 + 1000);
    stage->algorithm.survives = DISPERSE_LOSSES;
    assert_int_equal(scenario_round_limit(&stage->scenario, 2), 100 * (5 + 1) * 2 + 1000);
    stage->scenario.round_bound = 7;
    assert_int_equal(scenario_round_limit(&stage->scenario, 2), 10 * 7 + 1000);
    close_stage(stage);
}

/* ---- What is read from a record or the network ----------------------------------------------- */

static const adversary_spec all_three = {"2@1", "skip:3@1-9", "cut:0-1@1-9"};

/* Replays the header and the entry. Returns why that was refused, or an empty text. */
static err_t refusal_of(const stage_t *stage, arena_t *arena, bytes_t entry) {
    replay_t replay = {0};
    err_t err;
    assert_ok(replay_entry(&replay, entry_of_header(arena, &stage->scenario), &err), &err);
    if (replay_entry(&replay, entry, &err)) err.text[0] = '\0';
    replay_clear(&replay);
    return err;
}

static void assert_onset_refused(adversary_spec adversary, onset_t onset, const char *cause) {
    stage_t *stage = open_stage("list:0,0,0", adversary, CUES({0}));
    arena_t arena = {0};
    err_t refusal = refusal_of(stage, &arena, entry_of_onset(&arena, &onset));
    assert_contains(refusal.text, cause);
    graph_destroy(&onset.graph);
    arena_clear(&arena);
    close_stage(stage);
}

#define ROBOTS(...)                                                                                \
    { (disperse_id[]){__VA_ARGS__}, COUNT_OF(((disperse_id[]){__VA_ARGS__})) }

static void damaged_onsets_are_refused(void **state) {
    (void)state;
    assert_onset_refused(all_three, (onset_t){2}, "out of order");
    assert_onset_refused(all_three, (onset_t){1, ROBOTS(0)}, "robot 0 is not there");
    assert_onset_refused(all_three, (onset_t){1, ROBOTS(4)}, "robot 4 is not there");
    assert_onset_refused(all_three, (onset_t){1, ROBOTS(2, 2)}, "named out of order");
    assert_onset_refused(all_three, (onset_t){1, .schedules = true, ROBOTS(3, 1)}, "out of order");
    assert_onset_refused((adversary_spec){0}, (onset_t){1, ROBOTS(1)}, "no such adversary");
    assert_onset_refused((adversary_spec){"1@1"}, (onset_t){1, .schedules = true}, "no such");

    err_t err;
    graph_t *larger = graph_load(&(graph_request){.source = "ring:6"}, &err);
    assert_onset_refused(all_three, (onset_t){1, .graph = larger}, "other nodes");
    graph_t *split =
        graph_from_ports(5, (uint32_t[]){1, 1, 1, 2, 1}, 6, (node_t[]){1, 0, 3, 2, 4, 3}, &err);
    assert_ok(split, &err);
    assert_onset_refused(all_three, (onset_t){1, .graph = split}, "not connected");
}

typedef enum {
    NO_DAMAGE,
    LOST_ROBOT_ACTIVE,
    LOSS_UNTOLD,
    LOSS_INVENTED,
    STRANGER_OWED,
    LOST_ROBOT_OWED,
    NOBODY_OWED,
    ACTIVE_TWICE,
    ONSET_TO_COME,
    GRAPH_SPLIT
} damage_t;

/* After round 1, robot 1 is active, robot 2 is lost, and the epoch waits for robot 3. */
static err_t refusal_of_snapshot(damage_t damage) {
    stage_t *stage = open_stage("list:0,0,0", all_three, CUES({0}));
    play(stage, 1);
    arena_t arena = {0};
    Record__Entry *entry = codec_unpack(&arena, &record__entry__descriptor,
                                        entry_of_snapshot(&arena, stage->world, NULL));
    Record__Onset *standing = entry->snapshot->standing;
    uint32_t twice[] = {1, 1}, degrees[] = {1, 1, 1, 2, 1}, neighbours[] = {1, 0, 3, 2, 4, 3};
    if (damage == LOST_ROBOT_ACTIVE) standing->active[0] = 2;
    if (damage == LOSS_UNTOLD) standing->n_lost = 0;
    if (damage == LOSS_INVENTED) standing->lost = twice, standing->n_lost = 2;
    if (damage == STRANGER_OWED) entry->snapshot->owed[0] = 4;
    if (damage == LOST_ROBOT_OWED) entry->snapshot->owed[0] = 2;
    if (damage == NOBODY_OWED) entry->snapshot->owed[0] = 0;
    if (damage == ACTIVE_TWICE) standing->active = twice, standing->n_active = 2;
    if (damage == ONSET_TO_COME) standing->round = 3;
    if (damage == GRAPH_SPLIT) {
        standing->degrees = degrees;
        standing->neighbours = neighbours;
        standing->n_neighbours = COUNT_OF(neighbours);
    }
    err_t refusal = refusal_of(stage, &arena, codec_pack(&arena, &entry->base));
    arena_clear(&arena);
    close_stage(stage);
    return refusal;
}

static void damaged_snapshots_are_refused(void **state) {
    (void)state;
    static const char *const causes[] = {
        [LOST_ROBOT_ACTIVE] = "robot 2 is",
        [LOSS_UNTOLD] = "robot 2 is not in it",
        [LOSS_INVENTED] = "a robot that is lost is in it",
        [STRANGER_OWED] = "waiting for robot 4",
        [LOST_ROBOT_OWED] = "waiting for robot 2",
        [NOBODY_OWED] = "waiting for robot 0",
        [ACTIVE_TWICE] = "out of order",
        [ONSET_TO_COME] = "out of order",
        [GRAPH_SPLIT] = "not connected",
    };
    err_t refusal = refusal_of_snapshot(NO_DAMAGE);
    assert_string_equal(refusal.text, "");
    for (damage_t damage = NO_DAMAGE + 1; damage < COUNT_OF(causes); damage++) {
        refusal = refusal_of_snapshot(damage);
        assert_contains(refusal.text, causes[damage]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_loss_wakes_its_node_and_the_run_waits_for_it),
        cmocka_unit_test(an_entry_port_lasts_until_the_next_activation_in_every_view),
        cmocka_unit_test(an_arrival_is_latched_even_if_the_visitor_leaves),
        cmocka_unit_test(a_wake_is_latched_for_the_inactive_alone),
        cmocka_unit_test(an_alarm_is_latched),
        cmocka_unit_test(a_follower_is_due_and_is_not_carried),
        cmocka_unit_test(an_epoch_ends_when_every_living_robot_has_been_active),
        cmocka_unit_test(an_entry_port_follows_its_edge_and_everyone_steps),
        cmocka_unit_test(a_bound_that_does_not_apply_never_raises_the_limit_on_rounds),
        cmocka_unit_test(damaged_onsets_are_refused),
        cmocka_unit_test(damaged_snapshots_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
