/* `disperse algorithms`: lists the built-in algorithms. */
#include "tools/commands/algorithms.h"

#include "common/codec.h"
#include "robot/algorithms/builtin.h"
#include "tools/commands/commands.h"
#include "tools/report.h"

static const char *model_of(const Wire__Algorithm *algorithm) {
    return algorithm->global ? "global" : "local";
}

static void print_text(const Wire__Algorithm *algorithm) {
    char *knowledge = report_knowledge(algorithm),
         *survived = adversary_name_kinds(algorithm->survives);
    printf(
        "%s\n"
        "  %s\n"
        "  model   %s%s%s\n"
        "  start   %s of %s%s\n"
        "  knows   %s\n"
        "  ends    %s\n"
        "  faces   %s\n"
        "  rounds  %s\n"
        "  bits    %s\n\n",
        algorithm->name, algorithm->summary, model_of(algorithm),
        algorithm->tosses_coins ? ", with coins" : "", algorithm->has_sight ? ", with sight" : "",
        algorithm->rooted_only ? "one node" : "any nodes",
        algorithm->trees_only ? "a tree" : "any connected graph",
        algorithm->takes_newcomers ? "; robots may join later" : "",
        *knowledge ? knowledge : "nothing",
        algorithm->ends_at_rest ? REPORT_AT_REST : "when every robot has settled",
        *survived ? survived : "no adversary", algorithm->round_formula, algorithm->memory_formula);
    free(survived);
    free(knowledge);
}

json_t *algorithm_json(const Wire__Algorithm *algorithm) {
    json_t *description = json_pack(
        "{ss ss ss sb sb sb ss ss}", "name", algorithm->name, "summary", algorithm->summary,
        "model", model_of(algorithm), "rooted_only", algorithm->rooted_only, "trees_only",
        algorithm->trees_only, "takes_newcomers", algorithm->takes_newcomers, "round_formula",
        algorithm->round_formula, "memory_formula", algorithm->memory_formula);
    report_add_traits(description, algorithm);
    return description;
}

static void list_as_json(arena_t *arena) {
    json_t *list = json_array();
    for (const algorithm_t *const *algorithm = builtin_algorithms; *algorithm; algorithm++)
        json_array_append_new(list, algorithm_json(encode_algorithm(arena, *algorithm)));
    json_dumpf(list, stdout, JSON_COMPACT);
    putchar('\n');
    json_decref(list);
}

static void list_as_text(arena_t *arena) {
    for (const algorithm_t *const *algorithm = builtin_algorithms; *algorithm; algorithm++)
        print_text(encode_algorithm(arena, *algorithm));
    puts(
        "Rounds and bits a robot are upper bounds, for k robots on n nodes and m edges, with\n"
        "maximum degree Δ and diameter D. bits(x) is the length of x in binary, and R is the\n"
        "bound on rounds. The robots start on ℓ nodes, and at most f are lost. Under a scheduler,\n"
        "the bound on rounds counts epochs.");
}

static int run(const cli_args *args) {
    arena_t arena = {0};
    (cli_has(args, "json") ? list_as_json : list_as_text)(&arena);
    arena_clear(&arena);
    return EXIT_SUCCESS;
}

static const cli_option options[] = {{"json", NULL, "Print the list as one JSON array."}, {0}};

const cli_command algorithms_command = {
    .name = "disperse algorithms",
    .summary = "list the built-in algorithms",
    .description = "Lists what --algorithm takes by name: each algorithm with its communication "
                   "model, the starts that it allows, what its robots know, how its run ends, and "
                   "its bounds on rounds and memory.",
    .options = {options},
    .examples = {{"List them", "disperse algorithms"},
                 {"List them for a script", "disperse algorithms --json"}},
    .run = run,
};
