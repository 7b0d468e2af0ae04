/* Measures the tables of docs/survival.md: how often each algorithm disperses under each adversary,
 * and the smallest input that breaks it. scripts/test-exhaustive compares them with the page. */
#include "coordinator/graph/load.h"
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
} trial_t;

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
    const Wire__Algorithm *algorithm = program_algorithm(trial.program);
    cases_t cases = {algorithm->trees_only, algorithm->rooted_only, count_if_dispersed, &trial};
    for (trial.seed = 1; trial.seed <= SEEDED_CASES; trial.seed++)
        cases_visit_seeded(&cases, trial.seed, SEEDED_NODES);
    const char *stress = algorithm->survives & trial.kind ? "**" : "";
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
    printf("disperse run --algorithm %s --graph %s", scenario->algorithm->name,
           scenario->graph_source);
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
    for (disperse_id robot = 1; robot <= calm->placement.robot_count; robot++) {
        snprintf(text, sizeof text, "%s%u@%" PRIu64, loses ? "" : "skip:", robot, round);
        if (!withstands(trial, *calm, (adversary_spec){loses ? text : NULL, loses ? NULL : text}))
            return false;
    }
    return true;
}

typedef bool test_t(const trial_t *trial, const scenario_t *calm);

static bool withstands_single_faults(const trial_t *trial, const scenario_t *calm) {
    if (trial->kind == DISPERSE_CHANGES && calm->graph->edge_count < calm->graph->node_count)
        return true; /* No edge of a tree may be cut. */
    scenario_t played = *calm;
    uint64_t rounds = program_play(trial->program, &played, 0, NULL).totals.rounds;
    for (uint64_t round = 1; round <= rounds; round++)
        if (!withstands_round(trial, calm, round)) return false;
    return true;
}

static bool withstands_nasty(const trial_t *trial, const scenario_t *calm) {
    return withstands(trial, *calm,
                      (adversary_spec){trial->kind == DISPERSE_LOSSES ? "nasty:2" : NULL,
                                       trial->kind == DISPERSE_SCHEDULER ? "nasty" : NULL,
                                       trial->kind == DISPERSE_CHANGES ? "nasty" : NULL});
}

/* Places the robots from `placed` on, in every way that keeps their nodes ascending. */
static bool passes_all_starts(const trial_t *trial, test_t *test, const scenario_t *calm,
                              uint32_t placed) {
    if (placed == calm->placement.robot_count) return test(trial, calm);
    node_t *start = calm->placement.start, first = placed ? start[placed - 1] : 0;
    bool stays = placed && program_algorithm(trial->program)->rooted_only;
    for (start[placed] = first; start[placed] < (stays ? first + 1 : calm->graph->node_count);
         start[placed]++)
        if (!passes_all_starts(trial, test, calm, placed + 1)) return false;
    return true;
}

/* "edges:0-1,0-2", with a bit of `chosen` for each pair of nodes. To free. */
static char *list_edges(uint32_t nodes, uint32_t chosen) {
    char *text;
    size_t size;
    FILE *out = alloc_stream(&text, &size);
    for (node_t a = 0; a < nodes; a++)
        for (node_t b = a + 1; b < nodes; b++, chosen >>= 1)
            if (chosen & 1) fprintf(out, "%s%u-%u", ftell(out) ? "," : "edges:", a, b);
    fclose(out);
    return text;
}

/* Isomorphic graphs are tried too, as their ports differ. */
static bool passes_all_graphs(const trial_t *trial, test_t *test, uint32_t nodes, uint32_t robots,
                              uint32_t edges) {
    bool passed = true;
    for (uint32_t chosen = 0; passed && chosen < 1U << nodes * (nodes - 1) / 2; chosen++) {
        if ((uint32_t)__builtin_popcount(chosen) != edges) continue;
        err_t not_connected;
        char *source = list_edges(nodes, chosen);
        graph_t *graph = graph_load(&(graph_request){.source = source}, &not_connected);
        node_t start[SEARCHED_NODES];
        scenario_t calm = {
            .graph = graph, .placement = {robots, start}, .graph_source = source, .seed = 1};
        if (graph && graph->node_count == nodes) passed = passes_all_starts(trial, test, &calm, 0);
        graph_destroy(&graph);
        free(source);
    }
    return passed;
}

/* By nodes, then robots, then edges. The largest graphs are many, so they are only tried full. */
static bool passes_all(const trial_t *trial, test_t *test) {
    bool trees_only = program_algorithm(trial->program)->trees_only;
    for (uint32_t n = 2; n <= SEARCHED_NODES; n++)
        for (uint32_t k = n < SEARCHED_NODES ? 1 : n; k <= n; k++)
            for (uint32_t m = n - 1; m <= (trees_only ? n - 1 : n * (n - 1) / 2); m++)
                if (!passes_all_graphs(trial, test, n, k, m)) return false;
    return true;
}

static void print_smallest_input(trial_t trial) {
    const Wire__Algorithm *algorithm = program_algorithm(trial.program);
    if (algorithm->survives & trial.kind || !passes_all(&trial, withstands_single_faults)) return;
    printf("# %s: none found with a single fault\n", algorithm->name);
    if (passes_all(&trial, withstands_nasty))
        printf("# %s: none found under nasty\n", algorithm->name);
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
