#include "tools/lab/row.h"

#include "common/text.h"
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
    return row;
}

static result_t unplayed(program_t *program, scenario_t *scenario, const err_t *failure) {
    err_t ignored;
    program_prepare(program, scenario, &ignored);
    return (result_t){.reason = *failure, .robot_count = scenario->placement.robot_count};
}

json_t *row_make(const plan_t *plan, uint64_t run, const err_t *failure, err_t *err) {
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
        result_t result = failure ? unplayed(program, &scenario, failure)
                                  : program_play(program, &scenario, plan->limits.max_rounds, NULL);
        row = describe(plan, run, &scenario, &result);
    }
    placement_clear(&scenario.placement);
    plan_close_graph(cell->graph, &graph);
    return row;
}

/* A spreadsheet would run text that starts like a formula, unless an apostrophe comes first. */
static void write_text(FILE *out, const char *raw) {
    char *text = text_inert(raw);
    const char *start = text + strspn(text, " ");
    bool formula = *start && strchr("=+-@", *start) && strcmp(text, "-") != 0;
    bool quoted = formula || strpbrk(text, ",;\"");
    fputs(formula ? "\"'" : quoted ? "\"" : "", out);
    for (const char *at = text; *at; at++) *at == '"' ? fputs("\"\"", out) : fputc(*at, out);
    if (quoted) fputc('"', out);
    free(text);
}

void row_write_header(FILE *out, json_t *row) {
    const char *key, *separator = "";
    json_t *value;
    json_object_foreach(row, key, value) {
        fprintf(out, "%s%s", separator, key);
        separator = ",";
    }
    fputc('\n', out);
}

void row_write_csv(FILE *out, json_t *row) {
    const char *key, *separator = "";
    json_t *value;
    json_object_foreach(row, key, value) {
        fputs(separator, out);
        separator = ",";
        if (json_is_string(value)) {
            write_text(out, json_string_value(value));
        } else if (json_is_array(value)) { /* of our own words */
            for (size_t i = 0; i < json_array_size(value); i++)
                fprintf(out, "%s%s", i ? " " : "", json_string_value(json_array_get(value, i)));
        } else if (!json_is_null(value)) {
            json_dumpf(value, out, JSON_ENCODE_ANY | JSON_REAL_PRECISION(6));
        }
    }
    fputc('\n', out);
}
