#include "tools/lab/row.h"

#include "tools/lab/shell.h"
#include "tools/report.h"

#include <inttypes.h>

/* The options on how to read a graph, as they were given, but for --ports, which varies. */
static void write_reading(FILE *out, const cli_args *args) {
    for (const cli_option *option = graph_options; option->name; option++)
        if (strcmp(option->name, "ports") != 0) shell_pass_on(out, args, option);
}

static json_t *reading(const cli_args *args) {
    char *text;
    size_t size;
    FILE *out = alloc_stream(&text, &size);
    write_reading(out, args);
    fclose(out);
    json_t *options = json_of_text(text + strspn(text, " "));
    free(text);
    return options;
}

static json_t *rerun_command(const plan_t *plan, const cell_t *cell, const scenario_t *scenario) {
    char *text;
    size_t size;
    FILE *out = alloc_stream(&text, &size);
    limits_write_command(out, plan->args, cell->algorithm->source);
    shell_write_option(out, "graph", scenario->graph_source);
    write_reading(out, plan->args);
    if (cli_has(plan->args, "ports")) shell_write_option(out, "ports", cell->ports);
    shell_write_option(out, "place", cell->place);
    shell_write_adversary(out, cell->adversary);
    fprintf(out, " --robots %u --seed %" PRId64 "%s", scenario->placement.robot_count,
            (int64_t)scenario->seed, scenario->wake_all ? " --wake all" : "");
    fclose(out);
    json_t *command = json_of_text(text);
    free(text);
    return command;
}

/* A run that was cut short says nothing about the bound. */
static json_t *ratio(const scenario_t *scenario, const result_t *result, uint64_t value,
                     uint64_t bound) {
    return bound && result->dispersed && scenario_bounds_apply(scenario, result)
               ? json_real(ratio_to_bound(value, bound))
               : json_null();
}

void row_add_ratios(json_t *row, const scenario_t *scenario, const result_t *result) {
    const totals_t *totals = &result->totals;
    json_object_set_new(row, "round_ratio",
                        ratio(scenario, result, result->epochs, scenario->round_bound));
    json_object_set_new(row, "memory_ratio",
                        ratio(scenario, result, totals->memory_bits, scenario->memory_bound));
}

static json_t *describe(const plan_t *plan, uint64_t run, const scenario_t *scenario,
                        const result_t *result) {
    const cell_t *cell = plan_cell(plan, run);
    json_t *row = json_pack("{sI}", "run", (json_int_t)run + 1);
    json_object_update_new(row, report_json(scenario, result));
    json_object_set_new(row, "algorithm", json_of_text(cell->algorithm->label));
    row_add_ratios(row, scenario, result);
    json_object_set_new(row, "family", json_of_text(cell->graph->family));
    json_object_set_new(row, "command", rerun_command(plan, cell, scenario));
    json_object_set_new(row, "algorithm_source", json_of_text(cell->algorithm->source));
    json_object_set_new(row, "ports", json_string(cell->ports));
    json_object_set_new(row, "graph_options", reading(plan->args));
    uint64_t max_rounds = plan->limits.max_rounds;
    json_object_set_new(row, "max_rounds",
                        max_rounds ? json_integer((json_int_t)max_rounds) : json_null());
    json_object_set_new(row, "timeout", json_real(plan->limits.timeout));
    report_put_newest_last(row);
    json_object_set_new(row, "algorithm_hash", json_of_text(scenario->algorithm->hash));
    return row;
}

/* With a `failure`, the run is not played; and then its bounds are found only if `with_bounds`. */
static json_t *make(const plan_t *plan, uint64_t run, const err_t *failure, bool with_bounds,
                    err_t *err) {
    const cell_t *cell = plan_cell(plan, run);
    program_t *program = cell->algorithm->program;
    uint64_t seed = plan->first_seed + run % plan->seed_count;
    graph_t *graph = plan_open_graph(plan, cell, seed, err);
    if (!graph) return NULL;

    scenario_t scenario = {.algorithm = program_algorithm(program),
                           .graph = graph,
                           .graph_source = cell->graph->source,
                           .placement_source = cell->place,
                           .seed = seed,
                           .wake_all = strcmp(cell->wake, "all") == 0,
                           .in_process = true,
                           .adversary = *cell->adversary};
    json_t *row = NULL;
    if (placement_make(&scenario.placement, graph, cell->place,
                       amount_of(cell->robots, graph->node_count), seed, err) &&
        scenario_check(&scenario, err)) {
        result_t result = {.robot_count = scenario.placement.robot_count};
        if (failure) {
            if (with_bounds) program_prepare(program, &scenario, &result.reason);
            result.reason = *failure;
        } else {
            result = program_play(program, &scenario, plan->limits.max_rounds, NULL);
        }
        row = describe(plan, run, &scenario, &result);
    }
    placement_clear(&scenario.placement);
    plan_close_graph(cell->graph, &graph);
    return row;
}

json_t *row_make(const plan_t *plan, uint64_t run, const err_t *failure, err_t *err) {
    return make(plan, run, failure, true, err);
}

json_t *row_outline(const plan_t *plan, uint64_t run, err_t *err) {
    return make(plan, run, &(err_t){""}, false, err);
}
