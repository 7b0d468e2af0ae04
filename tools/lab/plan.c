#include "tools/lab/plan.h"

#include "common/log.h"
#include "common/text.h"
#include "coordinator/graph/build.h"
#include "coordinator/graph/generate.h"
#include "tools/lab/repeats.h"

enum { MOST_COMBINATIONS = 10000000, MOST_SEEDS = 1000000000 };

graph_t *plan_open_graph(const plan_t *plan, const cell_t *cell, uint64_t seed, err_t *err) {
    const plan_graph *source = cell->graph;
    graph_request request = plan->request;
    request.source = source->source;
    request.seed = seed;
    request.random_ports = strcmp(cell->ports, "random") == 0;
    request.quiet = true;
    if (!source->file) return graph_load(&request, err);
    if (!request.random_ports) return source->file;

    graph_t *copy = alloc_copy(source->file, 1, sizeof *copy); /* It shares all but its ports. */
    size_t arcs = 2 * (size_t)copy->edge_count;
    copy->neighbour = alloc_copy(copy->neighbour, arcs, sizeof *copy->neighbour);
    copy->entry_port = alloc_copy(copy->entry_port, arcs, sizeof *copy->entry_port);
    graph_shuffle_ports(copy, seed);
    return copy;
}

void plan_close_graph(const plan_graph *source, graph_t **graph) {
    if (!source->file) {
        graph_destroy(graph);
    } else if (*graph != source->file) {
        free((*graph)->neighbour);
        free((*graph)->entry_port);
        free(*graph);
    }
    *graph = NULL;
}

/* ---- Reading the options ------------------------------------------------------------------- */

static bool read_amounts(const cli_args *args, const char *name, bool allow_percent,
                         amounts_t *amounts, err_t *err) {
    const char *list;
    for (size_t i = 0; (list = cli_text_at(args, name, i)); i++)
        if (!amounts_parse(amounts, list, allow_percent, err)) return FAIL_IN(err, "--%s", name);
    return true;
}

static void read_words(const cli_args *args, const char *name, const char *fallback,
                       words_t *words) {
    const char *word;
    for (size_t i = 0; (word = cli_text_at(args, name, i)); i++) VEC_PUSH(words, word);
    if (!words->count) VEC_PUSH(words, fallback);
}

static bool add_single_graph(plan_t *plan, const char *source, err_t *err) {
    graph_request request = plan->request;
    request.source = source;
    request.random_ports = false;
    graph_t *file = NULL;
    if (!generator_exists(source) && !(file = graph_load(&request, err))) return false;
    VEC_PUSH(&plan->graphs, (plan_graph){source, alloc_string(source), file});
    return true;
}

static bool has_size(const char *source) {
    char *sized = source_with_size(source, 1);
    bool found = sized != NULL;
    free(sized);
    return found;
}

static bool add_graphs(plan_t *plan, const amounts_t *sizes, err_t *err) {
    bool sizes_used = false;
    const char *source;
    for (size_t i = 0; (source = cli_text_at(plan->args, "graph", i)); i++) {
        if (!has_size(source)) {
            if (!add_single_graph(plan, source, err)) return false;
            continue;
        }
        if (!sizes->count) return FAIL(err, "--graph %s needs --sizes for its N", source);
        sizes_used = true;
        FOR_EACH (size, sizes)
            VEC_PUSH(&plan->graphs, (plan_graph){source, source_with_size(source, size->value)});
    }
    if (!plan->graphs.count)
        return FAIL(err, "--graph is missing: give a file, or a generator such as grid:8x8");
    return sizes_used || !sizes->count ||
           FAIL(err, "--sizes needs a generator with an N in it, such as --graph grid:NxN");
}

static bool add_algorithm(plan_t *plan, const char *source, err_t *err) {
    program_t *program = program_open(source, err);
    if (!program) return false;
    program_set_timeout(program, plan->limits.timeout);
    plan_algorithm added = {source, program, program_algorithm(program)->name};
    FOR_EACH (other, &plan->algorithms) {
        if (strcmp(program_algorithm(other->program)->name, program_algorithm(program)->name) !=
                0 ||
            strcmp(other->source, source) == 0)
            continue;
        other->label = other->source;
        added.label = source;
    }
    VEC_PUSH(&plan->algorithms, added);
    return true;
}

static void read_adversaries(plan_t *plan) {
    words_t losses = {0}, schedulers = {0}, changes = {0};
    read_words(plan->args, "lose", NULL, &losses);
    read_words(plan->args, "scheduler", NULL, &schedulers);
    read_words(plan->args, "changes", NULL, &changes);
    FOR_EACH (lose, &losses)
        FOR_EACH (scheduler, &schedulers)
            FOR_EACH (change, &changes)
                VEC_PUSH(&plan->adversaries, (adversary_spec){*lose, *scheduler, *change});
    VEC_FREE(&losses);
    VEC_FREE(&schedulers);
    VEC_FREE(&changes);
}

static bool read_lists(plan_t *plan, err_t *err) {
    const cli_args *args = plan->args;
    const char *text;
    for (size_t i = 0; (text = cli_text_at(args, "algorithm", i)); i++)
        if (!add_algorithm(plan, text, err)) return false;
    if (!plan->algorithms.count && !add_algorithm(plan, "dfs", err)) return false;
    read_words(args, "ports", "sorted", &plan->port_orders);
    read_words(args, "place", "root", &plan->places);
    read_words(args, "wake", "needed", &plan->wake_modes);
    read_adversaries(plan);
    if (!read_amounts(args, "robots", true, &plan->robots, err)) return false;
    if (!plan->robots.count) VEC_PUSH(&plan->robots, (amount_t){0});

    amounts_t sizes = {0};
    bool sound = read_amounts(args, "sizes", false, &sizes, err) && add_graphs(plan, &sizes, err);
    VEC_FREE(&sizes);
    double combinations = (double)plan->graphs.count * (double)plan->robots.count *
                          (double)plan->places.count * (double)plan->algorithms.count *
                          (double)plan->port_orders.count * (double)plan->wake_modes.count *
                          (double)plan->adversaries.count;
    return sound && (combinations <= MOST_COMBINATIONS ||
                     FAIL(err, "these options make %.0f combinations, and the limit is %d",
                          combinations, MOST_COMBINATIONS));
}

/* ---- Finding what can be run --------------------------------------------------------------- */

/* How one --place, or one adversary, has fared. */
typedef struct {
    bool fitted, misfitted;
    err_t misfit; /* the first */
} fit_t;

static void note_misfit(fit_t *fit, const cell_t *cell, const err_t *cause) {
    if (!fit->misfitted) err_set(&fit->misfit, "%s: %s", cell->graph->source, cause->text);
    fit->misfitted = true;
}

/* `fits` has one for each adversary. */
static void add_adversaries(plan_t *plan, cell_t cell, scenario_t scenario, fit_t *fits) {
    FOR_EACH (adversary, &plan->adversaries) {
        fit_t *fit = &fits[adversary - plan->adversaries.items];
        err_t err;
        cell.adversary = adversary;
        scenario.adversary = *adversary;
        if (!scenario_check(&scenario, &err)) {
            note_misfit(fit, &cell, &err);
            continue;
        }
        fit->fitted = true;
        FOR_EACH (wake, &plan->wake_modes) {
            cell.wake = *wake;
            VEC_PUSH(&plan->cells, cell);
        }
    }
}

static void add_cells(plan_t *plan, cell_t cell, scenario_t *scenario, fit_t *adversary_fits) {
    FOR_EACH (algorithm, &plan->algorithms) {
        err_t refusal;
        cell.algorithm = algorithm;
        scenario->algorithm = program_algorithm(algorithm->program);
        if (scenario_check(scenario, &refusal)) {
            add_adversaries(plan, cell, *scenario, adversary_fits);
        } else if (!algorithm->refused) {
            algorithm->refused = true;
            log_note("skipping what %s does not allow, such as %s from %s: %s", algorithm->source,
                     cell.graph->source, cell.place, refusal.text);
        }
    }
}

static void try_placement(plan_t *plan, cell_t cell, const graph_t *graph, fit_t *fit,
                          fit_t *adversary_fits) {
    scenario_t scenario = {.graph = graph};
    err_t err;
    if (placement_make(&scenario.placement, graph, cell.place,
                       amount_of(cell.robots, graph->node_count), plan->first_seed, &err)) {
        fit->fitted = true;
        add_cells(plan, cell, &scenario, adversary_fits);
        placement_clear(&scenario.placement);
    } else {
        note_misfit(fit, &cell, &err);
    }
}

/* `fits` has one for each placement, and then one for each adversary. */
static bool try_graph(plan_t *plan, cell_t cell, fit_t *fits, err_t *err) {
    graph_t *graph = plan_open_graph(plan, &cell, plan->first_seed, err);
    if (!graph) return false;
    FOR_EACH (robots, &plan->robots)
        for (size_t i = 0; i < plan->places.count; i++)
            try_placement(plan, (cell_t){cell.graph, cell.ports, *robots, plan->places.items[i]},
                          graph, &fits[i], fits + plan->places.count);
    plan_close_graph(cell.graph, &graph);
    return true;
}

/* What fits nowhere is a mistake. What fits somewhere is part of a product. */
static bool report_misfits(const plan_t *plan, const fit_t *fits, err_t *err) {
    size_t places = plan->places.count, count = places + plan->adversaries.count;
    for (size_t i = 0; i < count; i++)
        if (fits[i].misfitted && !fits[i].fitted) return FAIL(err, "%s", fits[i].misfit.text);
    for (size_t i = 0; i < count; i++) {
        if (!fits[i].misfitted) continue;
        log_note("skipping where %s%s, such as %s",
                 i < places ? "the robots cannot start from " : "an adversary does not fit",
                 i < places ? plan->places.items[i] : "", fits[i].misfit.text);
    }
    return true;
}

static bool find_cells(plan_t *plan, err_t *err) {
    fit_t *fits = NEW_ARRAY(fit_t, plan->places.count + plan->adversaries.count);
    bool sound = true;
    FOR_EACH (source, &plan->graphs)
        FOR_EACH (ports, &plan->port_orders)
            sound = sound && try_graph(plan, (cell_t){source, *ports}, fits, err);
    sound = sound && report_misfits(plan, fits, err);
    free(fits);
    return sound && (plan->cells.count || FAIL(err, "nothing is left to run"));
}

bool plan_make(plan_t *plan, const cli_args *args, err_t *err) {
    *plan = (plan_t){args, .first_seed = 1, .seed_count = 1};
    repeats_note_dropped(args, (const char *[]){"ports", "lose", "scheduler", "changes", NULL});
    return graph_request_from_args(&plan->request, args, err) &&
           limits_from_args(&plan->limits, args, err) && cli_seed(args, &plan->first_seed, err) &&
           cli_unsigned(args, "seeds", 1, MOST_SEEDS, &plan->seed_count, err) &&
           read_lists(plan, err) && find_cells(plan, err);
}

void plan_clear(plan_t *plan) {
    FOR_EACH (graph, &plan->graphs) {
        free(graph->source);
        graph_destroy(&graph->file);
    }
    FOR_EACH (algorithm, &plan->algorithms) program_destroy(&algorithm->program);
    VEC_FREE(&plan->graphs);
    VEC_FREE(&plan->robots);
    VEC_FREE(&plan->port_orders);
    VEC_FREE(&plan->places);
    VEC_FREE(&plan->wake_modes);
    VEC_FREE(&plan->algorithms);
    VEC_FREE(&plan->adversaries);
    VEC_FREE(&plan->cells);
}
