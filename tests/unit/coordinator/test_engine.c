/* The in-process engine, with a small algorithm: in its one round, robots 1 and 2 speak to everyone
 * and robot 3 to robot 4, and all keep the sum of the senders that the study found. */
#include "common/signals.h"
#include "coordinator/graph/load.h"
#include "tests/unit/unit.h"
#include "tools/engine/program.h"

#include <signal.h>

enum { ROBOTS = 5 };

static struct script {
    unsigned studies, acts;
    bool spares, interrupts;
} script;

static void *study(const disperse_broadcast *heard, size_t count) {
    script.studies++;
    disperse_word *sum = NEW(disperse_word);
    for (size_t i = 0; i < count; i++) *sum += heard[i].sender;
    return sum;
}

static void speak(const disperse_view *view, disperse_voice *voice) {
    if (view->id <= 3) disperse_say(voice, (disperse_broadcast){.to = view->id == 3 ? 4 : 0});
}

static void act(const disperse_view *view, disperse_action *action) {
    script.acts++;
    assert_true(view->no_shortcuts);
    if (script.interrupts) raise(SIGTERM);
    if (view->findings) *(disperse_word *)action->memory = *(const disperse_word *)view->findings;
    action->spares = script.spares;
    action->status = DISPERSE_SETTLED;
}

static result_t play(bool trusted, struct script wanted) {
    const disperse_algorithm base = {.name = "sum",
                                     .model = DISPERSE_GLOBAL,
                                     .fields = (const disperse_field[]){{"sum"}, {0}},
                                     .messages = (const disperse_message[]){{"Here"}, {0}},
                                     .speak = speak,
                                     .act = act};
    script = wanted;
    err_t err;
    graph_t *graph = graph_load(&(graph_request){.source = "path:5"}, &err);
    assert_ok(graph, &err);
    scenario_t scenario = {.graph = graph, .placement = {ROBOTS, (node_t[]){0, 1, 2, 3, 4}}};
    program_t *program = program_of(&(algorithm_t){&base, {.study = study}, trusted});
    world_t *world;
    result_t result = program_play(program, &scenario, 1, &world);
    for (disperse_id robot = 1; robot <= ROBOTS; robot++)
        assert_int_equal(world->crowd_of.items[robot]->words[0], result.dispersed ? 1 + 2 : 0);
    world_destroy(&world);
    program_destroy(&program);
    graph_destroy(&graph);
    return result;
}

static void only_a_trusted_algorithm_shares_its_findings(void **state) {
    (void)state;
    assert_true(play(true, (struct script){0}).dispersed);
    assert_int_equal(script.studies, 1);
    assert_true(play(false, (struct script){0}).dispersed);
    assert_int_equal(script.studies, ROBOTS);
}

static void sparing_must_be_declared(void **state) {
    (void)state;
    result_t result = play(false, (struct script){.spares = true});
    assert_contains(result.reason.text, "round 1: robot 3: it sets unless_spared, spares or heeds");
}

/* This one is last, since a signal stays caught. */
static void a_signal_ends_a_round_after_the_step_under_way(void **state) {
    (void)state;
    signals_catch();
    result_t result = play(true, (struct script){.interrupts = true});
    assert_string_equal(result.reason.text, "interrupted");
    assert_int_equal(script.acts, 1);
    assert_int_equal(result.totals.rounds, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_a_trusted_algorithm_shares_its_findings),
        cmocka_unit_test(sparing_must_be_declared),
        cmocka_unit_test(a_signal_ends_a_round_after_the_step_under_way),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
