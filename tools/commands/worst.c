/* `disperse worst`: searches for the case on which an algorithm does worst. */
#include "tools/lab/worst.h"

#include "common/log.h"
#include "common/signals.h"
#include "common/text.h"
#include "coordinator/graph/generate.h"
#include "coordinator/graph/load.h"
#include "tools/commands/commands.h"
#include "tools/lab/limits.h"
#include "tools/lab/pool.h"
#include "tools/lab/recipe.h"
#include "tools/lab/repeats.h"
#include "tools/lab/row.h"
#include "tools/lab/shell.h"
#include "tools/report.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <sys/stat.h>

enum { DEFAULT_TRIES = 10000 };

typedef struct {
    const cli_args *args;
    worst_options options;
    graph_request request;
    graph_t *given; /* NULL with --nodes */
    finding_t finding;
    recipe_t recipe;
    bool rereads; /* the recipe names the given graph's source */
} worst_t;

/* ---- Reading the options ------------------------------------------------------------------- */

static bool read_robot_count(const char *text, uint32_t *count) {
    uint64_t value = 0;
    bool sound = strcmp(text, "all") == 0 ||
                 (text_to_unsigned(text, &value) && value >= 1 && value <= UINT32_MAX);
    *count = (uint32_t)value;
    return sound;
}

static bool read_robots(worst_options *options, const char *text, err_t *err) {
    const char *dots = strstr(text, "..");
    char *fewest = alloc_printf("%.*s", dots ? (int)(dots - text) : INT32_MAX, text);
    bool sound = read_robot_count(fewest, &options->fewest_robots) &&
                 read_robot_count(dots ? dots + 2 : text, &options->most_robots) &&
                 (options->fewest_robots || !options->most_robots);
    free(fewest);
    return sound ||
           FAIL(err, "--robots takes a count, all, or a range like 2..8 or 2..all; not '%s'", text);
}

static bool read_graph(worst_t *worst, err_t *err) {
    const cli_args *args = worst->args;
    worst->request.source = cli_text(args, "graph", NULL);
    worst->request.seed = worst->options.seed;
    if (worst->request.source)
        return graph_request_from_args(&worst->request, args, err) &&
               (worst->options.graph = worst->given = graph_load(&worst->request, err));
    for (const cli_option *option = graph_options; option->name; option++)
        if (cli_has(args, option->name)) return FAIL(err, "--%s needs --graph", option->name);
    return true;
}

static bool read_options(worst_t *worst, err_t *err) {
    const cli_args *args = worst->args;
    worst_options *options = &worst->options;
    options->goal = cli_text(args, "goal", "rounds");
    options->place = cli_text(args, "place", NULL);
    options->vary_ports = cli_has(args, "vary-ports");
    options->adversary = adversary_spec_from_args(args);
    limits_t limits;
    uint64_t nodes = 0, jobs = pool_processor_count();
    if (!cli_has(args, "algorithm"))
        return FAIL(err, "--algorithm is missing: give a .so or .py file, or a built-in name");
    if (!limits_from_args(&limits, args, err) || !cli_seed(args, &options->seed, err) ||
        !cli_unsigned(args, "nodes", 1, WORST_MOST_NODES, &nodes, err) ||
        !cli_unsigned(args, "tries", 1, INT64_MAX, &options->tries, err) ||
        !cli_unsigned(args, "jobs", 1, POOL_MOST_WORKERS, &jobs, err) ||
        !read_robots(options, cli_text(args, "robots", "all"), err) || !read_graph(worst, err) ||
        !(options->program = program_open(cli_text(args, "algorithm", NULL), err)))
        return false;
    program_set_timeout(options->program, limits.timeout);
    options->max_rounds = limits.max_rounds;
    options->node_count = (uint32_t)nodes;
    options->jobs = (uint32_t)jobs;
    return !cli_has(args, "save") || recipe_prepare_folder(cli_text(args, "save", NULL), err);
}

/* ---- Saying how to repeat the finding ------------------------------------------------------ */

/* Whether `disperse run`, with the finding's seed, would get its graph from the source. */
static bool source_gives_finding(const worst_t *worst) {
    const graph_request *request = &worst->request;
    if (!worst->given || worst->options.vary_ports) return false;
    bool same_seed = worst->finding.candidate.seed == request->seed;
    if (generator_exists(request->source)) return same_seed;
    struct stat status;
    return (same_seed || !request->random_ports) && strcmp(request->source, "-") != 0 &&
           stat(request->source, &status) == 0 && S_ISREG(status.st_mode);
}

static bool save_in_new_folder(worst_t *worst, const scenario_t *scenario, err_t *err) {
    char folder[] = "worst-XXXXXX";
    if (!mkdtemp(folder)) return FAIL(err, "cannot make a folder here: %s", strerror(errno));
    log_note("the case is too long for a command line, so it goes in %s", folder);
    return recipe_save(&worst->recipe, folder, scenario->graph, &scenario->placement, err);
}

/* If files cannot be written there is still a recipe, so that the search is not lost. */
static bool make_recipe(worst_t *worst, const scenario_t *scenario, err_t *err) {
    const placement_t *placement = &scenario->placement;
    if (source_gives_finding(worst)) {
        worst->rereads =
            recipe_by_names(&worst->recipe, worst->request.source, worst->given, placement);
    } else {
        worst->recipe = recipe_by_numbers(scenario->graph, placement);
    }
    const char *folder = cli_text(worst->args, "save", NULL);
    if (!folder && (cli_has(worst->args, "no-save") || recipe_fits_command(&worst->recipe))) {
        if (scenario->graph->names && !worst->rereads && !cli_has(worst->args, "no-save"))
            log_note("the command calls the nodes by numbers; --save FOLDER keeps their names");
        return true;
    }
    bool saved = folder ? recipe_save(&worst->recipe, folder, scenario->graph, placement, err)
                        : save_in_new_folder(worst, scenario, err);
    if (saved) worst->rereads = false;
    return saved;
}

static char *rerun_command(const worst_t *worst) {
    char *text;
    size_t size;
    FILE *out = alloc_stream(&text, &size);
    limits_write_command(out, worst->args, cli_text(worst->args, "algorithm", NULL));
    shell_write_option(out, "graph", worst->recipe.graph);
    for (const cli_option *option = graph_options; worst->rereads && option->name; option++)
        shell_pass_on(out, worst->args, option);
    shell_write_option(out, "place", worst->recipe.place);
    shell_write_adversary(out, &worst->options.adversary);
    fprintf(out, " --seed %" PRId64, (int64_t)worst->finding.candidate.seed);
    fclose(out);
    return text;
}

/* ---- Reporting ----------------------------------------------------------------------------- */

static bool was_interrupted(const worst_t *worst) {
    const finding_t *finding = &worst->finding;
    return finding->tries < worst->options.tries && finding->showing.standing != NOT_DISPERSED;
}

static void print_json(const worst_t *worst, scenario_t scenario, const char *command) {
    const finding_t *finding = &worst->finding;
    const showing_t *showing = &finding->showing;
    scenario.graph_source = worst->recipe.graph;
    scenario.placement_source = worst->recipe.place;
    json_t *json = report_json(&scenario, &showing->result);
    row_add_ratios(json, &scenario, &showing->result);
    json_object_update_new(
        json, json_pack("{ss sI sI sb so so}", "goal", worst->options.goal, "tries",
                        (json_int_t)finding->tries, "found_at", (json_int_t)finding->found_at,
                        "interrupted", was_interrupted(worst), "fault",
                        showing->standing ? json_of_text(showing->fault.text) : json_null(),
                        "command", json_of_text(command)));
    json_object_set_new(json, "case", report_case(scenario.graph, &scenario.placement));
    json_write_line(stdout, json);
}

static void print_text(const worst_t *worst, scenario_t scenario, const char *command) {
    const finding_t *finding = &worst->finding;
    const showing_t *showing = &finding->showing;
    printf("%sthe worst of %" PRIu64 " %s by %s, found at try %" PRIu64 ":\n",
           was_interrupted(worst) ? "interrupted; " : "", finding->tries,
           finding->tries == 1 ? "try" : "tries", worst->options.goal, finding->found_at);
    scenario.graph_source = worst->given ? worst->request.source : "searched";
    scenario.placement_source = worst->options.place ? worst->options.place : "searched";
    report_write_text(stdout, &scenario, &showing->result);
    if (showing->standing) {
        fputs(showing->standing == OVER_BOUND ? "it breaks a bound: " : "it fails: ", stdout);
        text_write_inert(stdout, showing->fault.text);
        putchar('\n');
    }
    puts(command);
}

static int report(worst_t *worst) {
    graph_t *graph = candidate_graph(&worst->finding.candidate), named = *graph;
    if (worst->given) {
        named.names = worst->given->names;
        named.positions = worst->given->positions;
    }
    scenario_t scenario = finding_scenario(&worst->finding, &worst->options, &named);
    int status = worst->finding.showing.standing ? EXIT_NOT_DISPERSED : EXIT_SUCCESS;
    err_t err;
    if (!make_recipe(worst, &scenario, &err)) status = log_failure(&err, EXIT_FAILURE);
    char *command = rerun_command(worst);
    (cli_has(worst->args, "json") ? print_json : print_text)(worst, scenario, command);
    free(command);
    graph_destroy(&graph);
    return status;
}

static bool show_progress(void *context, const finding_t *so_far) {
    const worst_options *options = context;
    if (log_progress_due())
        log_progress(so_far->tries, options->tries, "%" PRIu64 " of %" PRIu64 " tries; %s %.10g",
                     so_far->tries, options->tries, options->goal,
                     round(so_far->showing.score * 1000) / 1000);
    return !signals_caught();
}

static int perform(worst_t *worst) {
    err_t err;
    repeats_note_dropped(worst->args, NULL);
    if (!read_options(worst, &err)) return log_failure(&err, EXIT_BAD_INPUT);
    signals_catch();
    bool searched = worst_search(&worst->options, &worst->finding, &err);
    log_progress_clear();
    if (!worst->finding.tries)
        return searched ? log_failure(&(err_t){"interrupted before the first try had ended"},
                                      EXIT_FAILURE)
                        : log_failure(&err, EXIT_BAD_INPUT);
    int status = report(worst);
    return searched ? status : log_failure(&err, EXIT_FAILURE);
}

static int run(const cli_args *args) {
    worst_t worst = {args, {.tries = DEFAULT_TRIES, .seed = 1, .go_on = show_progress}};
    worst.options.context = &worst.options;
    int status = perform(&worst);
    recipe_clear(&worst.recipe);
    candidate_clear(&worst.finding.candidate);
    graph_destroy(&worst.given);
    program_destroy(&worst.options.program);
    return status;
}

static const cli_option space_options[] = {
    {"algorithm", "NAME", "One that `disperse algorithms` lists, or your own .so or .py file."},
    {"goal", "FIGURE",
     "What to drive up: rounds (the default), epochs, memory or moves; or round-ratio or "
     "memory-ratio, the share of the stated bound.",
     WORST_GOALS},
    {"nodes", "N", "Search the connected graphs of N nodes, and their ports."},
    {"graph", "SOURCE", "Or keep this graph, with its ports. As for `disperse run`."},
    {"vary-ports", NULL, "Search the ports of --graph too."},
    {"robots", "COUNT",
     "How many robots, or all: one a node, the default. A range like 2..8 or 2..all is searched."},
    {"place", "HOW", "Keep this start, and search the rest. As for `disperse run`."},
    {0},
};

static const cli_option work_options[] = {
    {"tries", "N", "How many cases to run. Default 10000."},
    {"seed", "N", "Another seed gives another search. Default 1."},
    {"jobs", "N", "How many runs at once. Default one for each processor."},
    {"save", "FOLDER", "Write the case there, as graph.json and start.csv."},
    {"no-save", NULL, "Write no files, even for a case that is too long for a command line."},
    {"json", NULL, "Print the case's result as one JSON object."},
    {0},
};

const cli_command worst_command = {
    .name = "disperse worst",
    .summary = "search for the case on which an algorithm does worst",
    .description =
        "Searches graphs, ports and starts for the case on which an algorithm is slowest, needs "
        "most memory, or comes nearest a bound, and prints it as a `disperse run` command. One "
        "seed gives one answer, whatever --jobs is. Ctrl-C prints the worst case so far.\n"
        "The exit status is 0 if every case dispersed within the bounds, 1 if the printed one did "
        "not, and 2 for bad input.",
    .options = {space_options, adversary_options, work_options, limit_options, graph_options},
    .examples =
        {{"How slow can dfs-local be on 16 nodes?",
          "disperse worst --algorithm dfs-local --nodes 16 --tries 50000"},
         {"Is the bound of your own algorithm true, with any number of robots?",
          "disperse worst --algorithm mine.py --nodes 8 --robots 1..all --goal round-ratio"},
         {"The worst start and ports for 20 robots on your own graph",
          "disperse worst --algorithm bfs --graph roads.csv --vary-ports --robots 20 --save "
          "hard"}},
    .run = run,
};
