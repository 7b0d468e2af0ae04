/* Under adversaries that it does not survive, a built-in algorithm may fail, but only with a reason
 * of the model's: it must not crash, hang, or touch what is not its own.
 *
 * A number as the argument is how many cases each algorithm gets. */
#include "robot/algorithms/builtin.h"
#include "tests/unit/algorithms/opponents.h"
#include "tests/unit/unit.h"
#include "tools/engine/program.h"
#include "tools/lab/cases.h"

enum { MAX_NODES = 10, MAX_ROUNDS = 300, STEP_SECONDS = 20 };

static uint64_t case_count = 120;

/* A step takes no context. */
static struct {
    const algorithm_t *algorithm;
    program_t *program;
    uint64_t seed, failures;
} trial;

/* The engine's buffers have slack, in which a sanitizer would see no overrun. These have none. */
static void act_in_tight_buffers(const disperse_view *view, disperse_action *action) {
    const Wire__Algorithm *description = program_algorithm(trial.program);
    const disperse_traits *traits = &trial.algorithm->traits;
    size_t wanted = traits->room ? traits->room(view) : view->degree;
    size_t rows = MAX(view->port_rows, wanted);
    size_t words = description->n_fields + rows * description->n_port_fields;

    disperse_view tight = *view;
    void *memory = action->memory;
    action->memory = alloc_copy(memory, words, sizeof(disperse_word));
    tight.heard = alloc_copy(view->heard, view->heard_count, sizeof *view->heard);
    tight.crowds = alloc_copy(view->crowds, view->crowd_count, sizeof *view->crowds);
    trial.algorithm->base->act(&tight, action);
    if (words) memcpy(memory, action->memory, words * sizeof(disperse_word));
    free((void *)tight.crowds);
    free((void *)tight.heard);
    free(action->memory);
    action->memory = memory;
}

static bool is_of_the_model(const char *reason) {
    static const char *const reasons[] = {"within the limit of", "have both", "it took port",
                                          "settled for good"};
    for (size_t i = 0; i < COUNT_OF(reasons); i++)
        if (strstr(reason, reasons[i])) return true;
    return false;
}

static bool visit(void *context, const graph_t *graph, const placement_t *placement) {
    (void)context;
    scenario_t scenario = {.graph = graph, .placement = *placement};
    opponent_draw(&scenario, ALL_ADVERSARIES, trial.seed);
    result_t result = program_play(trial.program, &scenario, MAX_ROUNDS, NULL);
    trial.failures += !result.dispersed;
    if (!result.dispersed && !is_of_the_model(result.reason.text))
        fail_now("%s\n  disperse run --algorithm %s %s%s", result.reason.text,
                 trial.algorithm->base->name, case_options(graph, placement),
                 opponent_options(&scenario));
    opponent_clear(&scenario);
    return true;
}

static void every_failure_has_a_reason_and_none_is_a_crash(void **state) {
    (void)state;
    for (const algorithm_t *const *each = builtin_algorithms; *each; each++) {
        disperse_algorithm base = *(*each)->base;
        base.act = act_in_tight_buffers;
        trial.algorithm = *each;
        trial.program = program_of(&(algorithm_t){&base, (*each)->traits, .trusted = true});
        trial.failures = 0;
        program_set_timeout(trial.program, STEP_SECONDS);
        cases_t cases = {base.trees_only, base.rooted_only, visit};
        for (trial.seed = 1; trial.seed <= case_count; trial.seed++)
            cases_visit_seeded(&cases, trial.seed, MAX_NODES);
        if (!trial.failures) fail_now("no case broke %s, so none tested it", base.name);
        program_destroy(&trial.program);
    }
}

int main(int argc, char **argv) {
    if (argc > 1) case_count = strtoull(argv[1], NULL, 10);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_failure_has_a_reason_and_none_is_a_crash),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
