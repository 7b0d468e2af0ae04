#include "tests/unit/algorithms/harness.h"

#include "coordinator/graph/load.h"
#include "robot/loader.h"
#include "tests/unit/algorithms/bfs_forest.h"
#include "tests/unit/algorithms/opponents.h"
#include "tests/unit/unit.h"
#include "tools/lab/cases.h"

typedef struct {
    survey_t *survey;
    const disperse_algorithm *algorithm;
    program_t *program;
    cases_t cases;
} harness_t;

static bool grows_bfs_trees(const char *algorithm) {
    return strncmp(algorithm, "bfs", 3) == 0 || strcmp(algorithm, "tree") == 0 ||
           strcmp(algorithm, "tree-rooted") == 0;
}

bool is_among_the_papers_seven(const char *algorithm) {
    return grows_bfs_trees(algorithm) || strcmp(algorithm, "dfs-rooted") == 0 ||
           strcmp(algorithm, "dfs") == 0 || strcmp(algorithm, "dfs-local") == 0;
}

static bool same_as_last(const survey_t *survey, const result_t *result) {
    const totals_t *a = &result->totals, *b = &survey->last;
    return a->move_hash == b->move_hash && a->rounds == b->rounds &&
           a->broadcasts == b->broadcasts && a->memory_bits == b->memory_bits &&
           result->epochs == survey->last_epochs;
}

static void tighten_bounds(const harness_t *harness, scenario_t *scenario, uint32_t lost) {
    disperse_size size = scenario_size(scenario);
    size.lost = lost;
    scenario->round_bound = harness->algorithm->rounds.limit(&size);
    scenario->memory_bound = harness->algorithm->memory_bits.limit(&size);
}

static void note(survey_t *survey, const scenario_t *scenario, const result_t *result) {
    survey->last = result->totals;
    survey->last_calls = result->calls;
    survey->last_epochs = result->epochs;
    survey->with_losses += result->lost > 0;
    double rounds = (double)result->epochs / (double)scenario->round_bound;
    double memory = (double)survey->last.memory_bits / (double)scenario->memory_bound;
    survey->worst_rounds = MAX(survey->worst_rounds, rounds);
    survey->worst_memory = MAX(survey->worst_memory, memory);
    if (result->robot_count >= 10)
        survey->worst_rounds_on_larger = MAX(survey->worst_rounds_on_larger, rounds);
}

static bool passes(harness_t *harness, scenario_t scenario, err_t *err) {
    survey_t *survey = harness->survey;
    world_t *world;
    result_t result = program_play(harness->program, &scenario, 0, &world);
    if (result.lost < scenario.most_lost) tighten_bounds(harness, &scenario, result.lost);
    bool passed = scenario_judge(&scenario, &result, err) &&
                  (!grows_bfs_trees(survey->algorithm) || check_bfs_forest(world, err));
    world_destroy(&world);
    if (!passed) return false;
    if (scenario.wake_all)
        return same_as_last(survey, &result) || FAIL(err, "--wake all changes the run");
    note(survey, &scenario, &result);
    return true;
}

static bool visit(void *context, const graph_t *graph, const placement_t *placement) {
    harness_t *harness = context;
    survey_t *survey = harness->survey;
    err_t err;
    scenario_t scenario = {.graph = graph, .placement = *placement, .adversary = survey->given};
    if (survey->faces) opponent_draw(&scenario, survey->faces, survey->count + 1);
    scenario_t awake = scenario;
    awake.wake_all = true;
    bool also_awake = survey->awake_every && survey->count % survey->awake_every == 0;
    survey->count++;
    if (!passes(harness, scenario, &err) || (also_awake && !passes(harness, awake, &err)))
        fail_now("%s\n  disperse run --algorithm %s %s%s", err.text, survey->algorithm,
                 case_options(graph, placement), opponent_options(&scenario));
    if (survey->faces) opponent_clear(&scenario);
    return true;
}

static void open_harness(harness_t *harness, survey_t *survey) {
    err_t err;
    const algorithm_t *algorithm = algorithm_builtin(survey->algorithm, &err);
    assert_ok(algorithm, &err);
    *harness = (harness_t){survey, algorithm->base, program_of(algorithm)};
    const Wire__Algorithm *description = program_algorithm(harness->program);
    harness->cases = (cases_t){description->trees_only, description->rooted_only, visit, harness};
}

void survey_small_cases(survey_t *survey, uint32_t max_nodes) {
    harness_t harness;
    open_harness(&harness, survey);
    for (uint32_t nodes = 1; nodes <= max_nodes; nodes++) cases_visit_all(&harness.cases, nodes);
    program_destroy(&harness.program);
}

uint32_t feasible_nodes(const char *algorithm, uint32_t wanted) {
    return strcmp(algorithm, "dfs-deepening") == 0 ? MIN(wanted, 11) : wanted;
}

void survey_seeded_cases(survey_t *survey, uint64_t count, uint32_t max_nodes) {
    harness_t harness;
    open_harness(&harness, survey);
    max_nodes = feasible_nodes(survey->algorithm, max_nodes);
    /* The seeds go on from the count, so that one survey never repeats a case. */
    while (count--) cases_visit_seeded(&harness.cases, survey->count + 1, max_nodes);
    program_destroy(&harness.program);
}

void survey_case(survey_t *survey, const char *source, bool random_ports, const char *place) {
    harness_t harness;
    open_harness(&harness, survey);
    err_t err;
    placement_t placement;
    graph_request request = {.source = source, .seed = 1, .random_ports = random_ports};
    graph_t *graph = graph_load(&request, &err);
    assert_ok(graph && placement_make(&placement, graph, place, 0, 1, &err), &err);
    visit(&harness, graph, &placement);
    placement_clear(&placement);
    graph_destroy(&graph);
    program_destroy(&harness.program);
}

totals_t assert_case(const char *algorithm, const char *source, const char *place) {
    survey_t survey = {algorithm, .awake_every = 1};
    survey_case(&survey, source, false, place);
    return survey.last;
}
