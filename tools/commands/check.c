/* `disperse check`: looks for a small case on which an algorithm fails. */
#include "common/clock.h"
#include "common/log.h"
#include "common/text.h"
#include "robot/loader.h"
#include "tools/check/pin.h"
#include "tools/check/verdict.h"
#include "tools/commands/commands.h"
#include "tools/lab/cases.h"
#include "tools/lab/limits.h"
#include "tools/lab/recipe.h"
#include "tools/lab/repeats.h"
#include "tools/lab/shell.h"
#include "tools/report.h"

#include <inttypes.h>

enum { MOST_SEEDED_NODES = 10000, SECONDS_TO_SHRINK = 30 };
/* For coins or an adversary. A smaller case gets more, as a fault may need a rare draw. */
enum { SEEDS_FOR_A_CASE = 3, SEEDS_FOR_A_SMALLER_CASE = 12 };

typedef struct {
    uint64_t nodes, cases, max_nodes;
} effort_t;

static const effort_t EFFORT_FOR_C = {5, 1000, 30}, EFFORT_FOR_PYTHON = {4, 50, 12};

typedef struct {
    const cli_args *args;
    const char *source;
    program_t *program;
    witness_t *witness;
    limits_t limits;
    effort_t effort;
    uint64_t seed;
    adversary_spec given; /* if it is calm, those that the algorithm declares are drawn too */

    uint64_t tried, cut_short;
    uint64_t passed, stage, stages; /* a stage is one size of small graphs, or one seeded case */
    double worst_rounds, worst_memory;
    specimen_t failure;
    verdict_t verdict; /* on the failure */
    uint64_t run_seed; /* of the latest run, and then of the failure */
    double shrink_until;
} check_t;

static bool read_options(check_t *check, err_t *err) {
    const cli_args *args = check->args;
    if (!(check->source = cli_text(args, "algorithm", NULL)))
        return FAIL(err, "--algorithm is missing: give a .so or .py file, or a built-in name");
    if (!limits_from_args(&check->limits, args, err)) return false;
    witness_options witness = {check->source, check->limits.timeout};
    witness_process_serve_if_one(&witness);
    if (!(check->program = program_open(check->source, err))) return false;
    program_set_timeout(check->program, check->limits.timeout);

    check->given = adversary_spec_from_args(args);
    effort_t *effort = &check->effort;
    *effort = algorithm_is_python(check->source) ? EFFORT_FOR_PYTHON : EFFORT_FOR_C;
    bool trees = program_algorithm(check->program)->trees_only;
    return cli_unsigned(args, "nodes", 0, trees ? CASES_MAX_TREE_NODES : CASES_MAX_GRAPH_NODES,
                        &effort->nodes, err) &&
           cli_unsigned(args, "cases", 0, UINT32_MAX, &effort->cases, err) &&
           cli_unsigned(args, "max-nodes", 4, MOST_SEEDED_NODES, &effort->max_nodes, err) &&
           cli_seed(args, &check->seed, err) &&
           (effort->nodes || effort->cases || FAIL(err, "--nodes 0 --cases 0 would try nothing")) &&
           (check->witness = witness_open(check->program, &witness, err));
}

static bool tosses_coins(const check_t *check) {
    return program_algorithm(check->program)->tosses_coins;
}

static bool depends_on_seed(const check_t *check, const script_t *script) {
    return tosses_coins(check) || script->texts[PART_LOSSES] || script->texts[PART_SCHEDULER] ||
           script->texts[PART_CHANGES];
}

static verdict_t try_case(const check_t *check, const specimen_t *specimen, uint64_t seed) {
    scenario_t scenario = {.graph = specimen->graph,
                           .placement = specimen->placement,
                           .seed = seed,
                           .adversary = script_spec(&specimen->script)};
    verdict_t verdict =
        verdict_on(check->program, check->witness, scenario, check->limits.max_rounds);
    script_free_spec(&scenario.adversary);
    return verdict;
}

static bool passes(check_t *check, const specimen_t *specimen, uint64_t seeds) {
    for (uint64_t i = 0; i < seeds; i++) {
        check->run_seed = check->seed + check->passed * SEEDS_FOR_A_CASE + i;
        check->verdict = try_case(check, specimen, check->run_seed);
        if (check->verdict.fault) {
            check->failure = specimen_copy(specimen->graph, &specimen->placement);
            check->failure.script = script_copy(&specimen->script);
            return false;
        }
        check->tried += !check->verdict.unfit;
        check->cut_short += check->verdict.cut_short;
        check->worst_rounds = MAX(check->worst_rounds, check->verdict.round_ratio);
        check->worst_memory = MAX(check->worst_memory, check->verdict.memory_ratio);
    }
    return true;
}

static uint32_t kinds_to_draw(const check_t *check) {
    return adversary_kinds(&check->given) ? 0 : program_algorithm(check->program)->survives;
}

static bool visit(void *context, const graph_t *graph, const placement_t *placement) {
    check_t *check = context;
    const adversary_spec *given = &check->given;
    specimen_t specimen = {
        (graph_t *)graph, *placement, {{given->lose, given->scheduler, given->changes}}};
    if (!passes(check, &specimen, depends_on_seed(check, &specimen.script) ? SEEDS_FOR_A_CASE : 1))
        return false;
    if (kinds_to_draw(check)) {
        random_t random = random_seeded(check->seed + check->passed, RANDOM_CASES);
        specimen.script = script_draw(kinds_to_draw(check), &random);
        if (!passes(check, &specimen, 1)) return false;
    }
    check->passed++;
    if (log_progress_due())
        log_progress(check->stage, check->stages, "%" PRIu64 " cases passed", check->passed);
    return true;
}

static bool passes_all(check_t *check) {
    const Wire__Algorithm *algorithm = program_algorithm(check->program);
    const effort_t *effort = &check->effort;
    cases_t cases = {algorithm->trees_only, algorithm->rooted_only, visit, check};
    check->stages = effort->nodes + effort->cases;
    for (uint32_t nodes = 1; nodes <= effort->nodes; nodes++, check->stage++)
        if (!cases_visit_all(&cases, nodes)) return false;
    for (uint64_t i = 0; i < effort->cases; i++, check->stage++)
        if (!cases_visit_seeded(&cases, check->seed + i, (uint32_t)effort->max_nodes)) return false;
    return true;
}

static void print_worst(const char *name, double ratio, const char *formula) {
    if (ratio == 0) {
        printf("  %-8s no bound is stated\n", name);
        return;
    }
    printf("  %-8s at most %.0f%% of the bound ", name, 100 * ratio);
    text_write_inert(stdout, formula);
    putchar('\n');
}

static void print_adversaries(const check_t *check) {
    uint32_t given = adversary_kinds(&check->given);
    char *kinds = adversary_name_kinds(given | kinds_to_draw(check));
    if (given) {
        printf("  faced    %s as given, in the %" PRIu64 " runs that it fits\n", kinds,
               check->tried);
    } else if (*kinds) {
        printf("  faced    %s: each case calm, and under a drawn adversary\n", kinds);
    }
    free(kinds);
}

static void print_success(const check_t *check) {
    const Wire__Algorithm *algorithm = program_algorithm(check->program);
    const effort_t *effort = &check->effort;
    text_write_inert(stdout, algorithm->name);
    printf(" passed %" PRIu64 " case%s\n", check->passed, plural(check->passed));
    if (effort->nodes)
        printf("  small    %" PRIu64 ": every %s of up to %" PRIu64 " node%s, with every %s\n",
               check->passed - effort->cases, algorithm->trees_only ? "tree" : "connected graph",
               effort->nodes, plural(effort->nodes),
               algorithm->rooted_only ? "rooted start" : "placement of counts");
    if (effort->cases)
        printf("  seeded   %" PRIu64 ": up to about %" PRIu64 " nodes, from seed %" PRId64 "\n",
               effort->cases, effort->max_nodes, (int64_t)check->seed);
    if (tosses_coins(check)) printf("  coins    %d seeds for each case\n", SEEDS_FOR_A_CASE);
    print_adversaries(check);
    if (check->cut_short)
        printf("  long     %" PRIu64 " run%s left after %d rounds, far within the bound\n",
               check->cut_short, check->cut_short == 1 ? " was" : "s were", VERDICT_LONG_RUN);
    if (adversary_kinds(&check->given) & ~algorithm->survives) return;
    print_worst("rounds", check->worst_rounds, algorithm->round_formula);
    print_worst("memory", check->worst_memory, algorithm->memory_formula);
}

/* Each try at a hang costs a whole time-out, hence the deadline. */
static bool fails_alike(void *context, const specimen_t *candidate) {
    check_t *check = context;
    uint64_t seeds = depends_on_seed(check, &candidate->script) ? SEEDS_FOR_A_SMALLER_CASE : 1;
    for (uint64_t i = 0; i < seeds && clock_seconds() <= check->shrink_until; i++) {
        verdict_t verdict = try_case(check, candidate, check->run_seed + i);
        if (verdict.fault != check->verdict.fault) continue;
        check->verdict = verdict;
        check->run_seed += i;
        return true;
    }
    return false;
}

/* The failure may come of hidden state that the witness has missed. */
static void look_closer(check_t *check) {
    if (check->verdict.fault == FAULT_IMPURE) return;
    witness_set_thorough(check->witness, true);
    verdict_t verdict = try_case(check, &check->failure, check->run_seed);
    if (verdict.fault == FAULT_IMPURE) check->verdict = verdict;
    witness_set_thorough(check->witness, verdict.fault == FAULT_IMPURE);
}

static void print_size(const char *name, const specimen_t *specimen) {
    uint32_t nodes = specimen->graph->node_count, edges = specimen->graph->edge_count,
             robots = specimen->placement.robot_count;
    printf("  %-10s %u node%s, %u edge%s, %u robot%s\n", name, nodes, plural(nodes), edges,
           plural(edges), robots, plural(robots));
}

static void print_discovery(const check_t *check) {
    text_write_inert(stdout, program_algorithm(check->program)->name);
    printf(" failed after %" PRIu64 " good case%s\n", check->passed, plural(check->passed));
    print_size("found on", &check->failure);
    fflush(stdout);
}

static void shrink_failure(check_t *check) {
    look_closer(check);
    check->shrink_until = clock_seconds() + SECONDS_TO_SHRINK;
    shrink(&check->failure, fails_alike, check);
    if (pin_adversary(&check->failure, check->program, &check->run_seed, fails_alike, check))
        shrink(&check->failure, fails_alike, check);
}

static bool needs_all_awake(const check_t *check) {
    return check->verdict.fault == FAULT_BROKEN_ORDER;
}

static bool needs_no_shortcuts(const check_t *check) {
    return check->verdict.fault == FAULT_FALSE_SHORTCUT;
}

static char *rerun_command(const check_t *check) {
    char *text;
    size_t size;
    FILE *out = alloc_stream(&text, &size);
    limits_write_command(out, check->args, check->source);
    char *options = case_options(check->failure.graph, &check->failure.placement);
    fprintf(out, " %s", options);
    free(options);
    adversary_spec adversary = script_spec(&check->failure.script);
    shell_write_adversary(out, &adversary);
    script_free_spec(&adversary);
    if (depends_on_seed(check, &check->failure.script))
        fprintf(out, " --seed %" PRId64, (int64_t)check->run_seed);
    if (needs_all_awake(check)) fputs(" --wake all", out);
    if (needs_no_shortcuts(check)) fputs(" --no-shortcuts", out);
    fclose(out);
    return text;
}

static void print_failure(const check_t *check) {
    print_size("shrunk to", &check->failure);
    fputs("  fault      ", stdout);
    text_write_inert(stdout, check->verdict.reason.text);
    char *command = rerun_command(check);
    printf("\n\n%s\n", command);
    free(command);
}

/* The keys are those that `disperse worst` gives its case. */
static json_t *failure_json(const check_t *check) {
    const specimen_t *failure = &check->failure;
    recipe_t recipe = recipe_by_numbers(failure->graph, &failure->placement);
    adversary_spec adversary = script_spec(&failure->script);
    char *command = rerun_command(check);
    json_t *json =
        json_pack("{so ss ss sI ss so so}", "fault", json_of_text(check->verdict.reason.text),
                  "graph", recipe.graph, "place", recipe.place, "seed", (json_int_t)check->run_seed,
                  "wake", needs_all_awake(check) ? "all" : "needed", "command",
                  json_of_text(command), "case", report_case(failure->graph, &failure->placement));
    if (needs_no_shortcuts(check)) json_object_set_new(json, "no_shortcuts", json_true());
    report_add_adversary(json, &adversary);
    free(command);
    script_free_spec(&adversary);
    recipe_clear(&recipe);
    return json;
}

static json_t *json_of_ratio(double ratio) {
    return ratio == 0 ? json_null() : json_real(ratio);
}

static void print_json(const check_t *check, bool passed) {
    const Wire__Algorithm *algorithm = program_algorithm(check->program);
    json_t *json = json_pack(
        "{so sb sI sI sI so so sn}", "algorithm", json_of_text(algorithm->name), "passed", passed,
        "cases", (json_int_t)check->passed, "runs", (json_int_t)check->tried, "cut_short",
        (json_int_t)check->cut_short, "round_ratio", json_of_ratio(check->worst_rounds),
        "memory_ratio", json_of_ratio(check->worst_memory), "fault");
    if (!passed) json_object_update_new(json, failure_json(check));
    json_write_line(stdout, json);
}

static int judge(check_t *check) {
    bool passed = passes_all(check), json = cli_has(check->args, "json");
    log_progress_clear();
    if (passed && !check->tried) return log_failure(&check->verdict.reason, EXIT_BAD_INPUT);
    if (!passed && !json) print_discovery(check);
    if (!passed) shrink_failure(check);
    if (json) {
        print_json(check, passed);
    } else {
        (passed ? print_success : print_failure)(check);
    }
    specimen_clear(&check->failure);
    return passed ? EXIT_SUCCESS : EXIT_NOT_DISPERSED;
}

static int run(const cli_args *args) {
    check_t check = {args, .seed = 1};
    err_t err;
    repeats_note_dropped(args, NULL);
    int status = read_options(&check, &err) ? judge(&check) : log_failure(&err, EXIT_BAD_INPUT);
    witness_destroy(&check.witness);
    program_destroy(&check.program);
    return status;
}

static const cli_option options[] = {
    {"algorithm", "NAME", "Your own .so or .py file, or one that `disperse algorithms` lists."},
    {"nodes", "N",
     "Try every graph of up to N nodes: at most 7, or 10 for trees. Default 5; for Python 4."},
    {"cases", "N", "Then try N seeded cases. Default 1000; for Python 50."},
    {"max-nodes", "N", "About the most nodes of a seeded case. Default 30; for Python 12."},
    {"seed", "N",
     "The seed of the first of them, and of the first coins and adversary. Default 1."},
    {"json", NULL, "Print the verdict as one JSON object."},
    {0},
};

const cli_command check_command = {
    .name = "disperse check",
    .summary = "look for a small case on which an algorithm fails",
    .description =
        "Runs an algorithm on every small graph and on seeded larger ones. The robots must "
        "disperse within the bounds that it states, --wake all must give the same run, and a "
        "sample of its steps must come out the same in another process. One that takes shortcuts "
        "must move the same without them. Each case is also run under the adversaries that the "
        "algorithm declares, or else under the one that you give. A failure is shrunk, and printed "
        "as a `disperse run` command.\n"
        "The exit status is 0 if every case passed, 1 if one failed, and 2 for bad input.",
    .options = {options, adversary_options, limit_options},
    .examples = {{"Check your own algorithm", "disperse check --algorithm mine.py"},
                 {"What does one lost robot do to dfs?",
                  "disperse check --algorithm dfs --lose random:1"},
                 {"Try harder",
                  "disperse check --algorithm ./mine.so --nodes 6 --cases 20000 --max-nodes 60"}},
    .run = run,
};
