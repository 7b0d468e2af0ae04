/* Measures the tables of docs/survival.md: how often each algorithm disperses under each adversary,
 * and the smallest input that breaks it. scripts/test-exhaustive compares them with the page. */
#include "robot/algorithms/builtin.h"
#include "tests/unit/algorithms/opponents.h"
#include "tools/engine/program.h"
#include "tools/lab/cases.h"

#include <inttypes.h>

enum { SEEDED_CASES = 100, SEEDED_NODES = 8, SEEDED_ROUNDS = 3000, SEARCHED_NODES = 5 };

static const uint32_t kinds[] = {DISPERSE_LOSSES, DISPERSE_SCHEDULER, DISPERSE_CHANGES};

typedef struct {
    program_t *program;
    uint32_t kind;
    uint64_t seed, dispersed; /* of the seeded cases */
    uint32_t robots;          /* the search skips cases with another number */
} trial_t;

static cases_t cases_for(trial_t *trial,
                         bool (*visit)(void *, const graph_t *, const placement_t *)) {
    const Wire__Algorithm *algorithm = program_algorithm(trial->program);
    return (cases_t){algorithm->trees_only, algorithm->rooted_only, visit, trial};
}

/* ---- How often it disperses ------------------------------------------------------------------ */

static bool count_if_dispersed(void *context, const graph_t *graph, const placement_t *placement) {
    trial_t *trial = context;
    scenario_t scenario = {.graph = graph, .placement = *placement};
    opponent_draw(&scenario, trial->kind, trial->seed);
    trial->dispersed += program_play(trial->program, &scenario, SEEDED_ROUNDS, NULL).dispersed;
    opponent_clear(&scenario);
    return true;
}

static void print_share(trial_t trial) {
    cases_t cases = cases_for(&trial, count_if_dispersed);
    for (trial.seed = 1; trial.seed <= SEEDED_CASES; trial.seed++)
        cases_visit_seeded(&cases, trial.seed, SEEDED_NODES);
    const char *stress = program_algorithm(trial.program)->survives & trial.kind ? "**" : "";
    printf(" %s%" PRIu64 "%s |", stress, trial.dispersed, stress);
}

/* ---- The smallest input that breaks it ------------------------------------------------------- */

static const char *in_short(const char *reason) {
    if (strstr(reason, "within the limit")) return "never ends";
    if (strstr(reason, "have both")) return "two on a node";
    if (strstr(reason, "it took port")) return "no such port";
    return strstr(reason, "for good") ? "unsettles" : reason;
}

static void print_command(const scenario_t *scenario, const char *reason) {
    const graph_t *graph = scenario->graph;
    printf("disperse run --algorithm %s --graph edges", scenario->algorithm->name);
    char before = ':';
    for (node_t node = 0; node < graph->node_count; node++) {
        for (disperse_port port = 1; port <= graph_degree(graph, node); port++) {
            if (graph_neighbour(graph, node, port) < node) continue;
            printf("%c%u-%u", before, node, graph_neighbour(graph, node, port));
            before = ',';
        }
    }
    for (uint32_t i = 0; i < scenario->placement.robot_count; i++)
        printf("%s%u", i ? "," : " --place list:", scenario->placement.start[i]);
    char *options = opponent_options(scenario);
    printf("%s  # %s\n", options, in_short(reason));
    free(options);
}

/* Prints the command if it does not. */
static bool withstands(const trial_t *trial, scenario_t scenario, adversary_spec adversary) {
    scenario.adversary = adversary;
    result_t result = program_play(trial->program, &scenario, 0, NULL);
    if (!result.dispersed) print_command(&scenario, result.reason.text);
    return result.dispersed;
}

static bool withstands_cuts(const trial_t *trial, const scenario_t *calm, uint64_t round) {
    const graph_t *graph = calm->graph;
    char text[64];
    for (node_t node = 0; node < graph->node_count; node++) {
        for (disperse_port port = 1; port <= graph_degree(graph, node); port++) {
            node_t far = graph_neighbour(graph, node, port);
            snprintf(text, sizeof text, "cut:%u-%u@%" PRIu64, node, far, round);
            if (node < far && opponent_may_cut(graph, text) &&
                !withstands(trial, *calm, (adversary_spec){.changes = text}))
                return false;
        }
    }
    return true;
}

static bool withstands_round(const trial_t *trial, const scenario_t *calm, uint64_t round) {
    if (trial->kind == DISPERSE_CHANGES) return withstands_cuts(trial, calm, round);
    bool loses = trial->kind == DISPERSE_LOSSES;
    char text[64];
    for (disperse_id robot = 1; robot <= trial->robots; robot++) {
        snprintf(text, sizeof text, "%s%u@%" PRIu64, loses ? "" : "skip:", robot, round);
        if (!withstands(trial, *calm, (adversary_spec){loses ? text : NULL, loses ? NULL : text}))
            return false;
    }
    return true;
}

static bool try_single_faults(void *context, const graph_t *graph, const placement_t *placement) {
    const trial_t *trial = context;
    if (placement->robot_count != trial->robots) return true;
    scenario_t calm = {.graph = graph, .placement = *placement, .seed = 1};
    uint64_t rounds = program_play(trial->program, &calm, 0, NULL).totals.rounds;
    for (uint64_t round = 1; round <= rounds; round++)
        if (!withstands_round(trial, &calm, round)) return false;
    return true;
}

static bool try_nasty(void *context, const graph_t *graph, const placement_t *placement) {
    const trial_t *trial = context;
    adversary_spec nasty = {trial->kind == DISPERSE_LOSSES ? "nasty:2" : NULL,
                            trial->kind == DISPERSE_SCHEDULER ? "nasty" : NULL,
                            trial->kind == DISPERSE_CHANGES ? "nasty" : NULL};
    return placement->robot_count != trial->robots ||
           withstands(trial, (scenario_t){.graph = graph, .placement = *placement, .seed = 1},
                      nasty);
}

/* By nodes, then robots. True if it has printed an input. */
static bool search(trial_t trial, bool (*visit)(void *, const graph_t *, const placement_t *)) {
    cases_t cases = cases_for(&trial, visit);
    for (uint32_t nodes = 2; nodes <= SEARCHED_NODES; nodes++)
        for (trial.robots = 1; trial.robots <= nodes; trial.robots++)
            if (!cases_visit_all(&cases, nodes)) return true;
    return false;
}

static void print_smallest_input(trial_t trial) {
    const Wire__Algorithm *algorithm = program_algorithm(trial.program);
    if (algorithm->survives & trial.kind || search(trial, try_single_faults)) return;
    printf("# %s: none found with a single fault\n", algorithm->name);
    if (!search(trial, try_nasty)) printf("# %s: none found under nasty\n", algorithm->name);
}

int main(void) {
    setvbuf(stdout, NULL, _IOLBF, 0);
    for (const algorithm_t *const *each = builtin_algorithms; *each; each++) {
        program_t *program = program_of(*each);
        printf("| `%s` |", (*each)->base->name);
        for (size_t i = 0; i < COUNT_OF(kinds); i++) print_share((trial_t){program, kinds[i]});
        putchar('\n');
        program_destroy(&program);
    }
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        putchar('\n');
        for (const algorithm_t *const *each = builtin_algorithms; *each; each++) {
            program_t *program = program_of(*each);
            print_smallest_input((trial_t){program, kinds[i]});
            program_destroy(&program);
        }
    }
    return 0;
}
