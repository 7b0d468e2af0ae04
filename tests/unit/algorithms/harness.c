#include "tests/unit/algorithms/harness.h"

#include "coordinator/graph/load.h"
#include "tests/unit/unit.h"
#include "tools/lab/cases.h"

typedef struct {
    program_t *program;
    cases_t cases;
    uint64_t count;
    totals_t totals;
} harness_t;

static bool passes(harness_t *harness, scenario_t scenario, err_t *err) {
    trial_t trial = {scenario};
    bool passed = trial_run(&trial, harness->program, err) && trial_judge(&trial, err);
    trial_clear(&trial);
    const totals_t *totals = &trial.result.totals, *asleep = &harness->totals;
    if (passed && scenario.wake_all &&
        (totals->move_hash != asleep->move_hash || totals->rounds != asleep->rounds ||
         totals->broadcasts != asleep->broadcasts || totals->memory_bits != asleep->memory_bits))
        return FAIL(err, "--wake all changes the run");
    harness->totals = *totals;
    return passed;
}

static bool visit(void *context, const graph_t *graph, const placement_t *placement) {
    harness_t *harness = context;
    err_t err;
    scenario_t scenario = {.graph = graph, .placement = *placement}, awake = scenario;
    awake.wake_all = true;
    if (!passes(harness, scenario, &err) || !passes(harness, awake, &err))
        fail_now("%s\n  disperse run --algorithm %s %s", err.text,
                 program_algorithm(harness->program)->name, case_options(graph, placement));
    harness->count++;
    return true;
}

static void open_harness(harness_t *harness, const char *algorithm) {
    err_t err;
    *harness = (harness_t){program_open(algorithm, &err)};
    assert_ok(harness->program, &err);
    const Wire__Algorithm *description = program_algorithm(harness->program);
    harness->cases = (cases_t){description->trees_only, description->rooted_only, visit, harness};
}

uint64_t assert_all_small_cases(const char *algorithm, uint32_t max_nodes) {
    harness_t harness;
    open_harness(&harness, algorithm);
    for (uint32_t nodes = 1; nodes <= max_nodes; nodes++) cases_visit_all(&harness.cases, nodes);
    program_destroy(&harness.program);
    return harness.count;
}

uint64_t assert_seeded_cases(const char *algorithm, uint64_t count, uint32_t max_nodes) {
    harness_t harness;
    open_harness(&harness, algorithm);
    for (uint64_t seed = 1; seed <= count; seed++)
        cases_visit_seeded(&harness.cases, seed, max_nodes);
    program_destroy(&harness.program);
    return harness.count;
}

totals_t assert_case(const char *algorithm, const char *source, const char *place) {
    harness_t harness;
    open_harness(&harness, algorithm);
    err_t err;
    placement_t placement;
    graph_t *graph = graph_load(&(graph_request){.source = source, .seed = 1}, &err);
    assert_ok(graph && placement_make(&placement, graph, place, 0, 1, &err), &err);
    visit(&harness, graph, &placement);
    placement_clear(&placement);
    graph_destroy(&graph);
    program_destroy(&harness.program);
    return harness.totals;
}
