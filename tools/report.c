#include "tools/report.h"

#include "common/text.h"

#include <inttypes.h>

json_t *json_of_text(const char *text) {
    json_t *string = json_string(text);
    if (string) return string;
    char *inert = text_inert(text ? text : "");
    string = json_string(inert);
    free(inert);
    return string;
}

void json_write_line(FILE *out, json_t *value) {
    json_dumpf(value, out, JSON_COMPACT | JSON_ENSURE_ASCII | JSON_REAL_PRECISION(7));
    fputc('\n', out);
    json_decref(value);
}

static json_t *json_of_count(uint64_t count) {
    return json_integer((json_int_t)MIN(count, INT64_MAX));
}

static uint64_t bound_in_force(const scenario_t *scenario, const result_t *result, uint64_t bound) {
    return scenario_bounds_apply(scenario, result) ? bound : 0;
}

static const char *or_else(const char *text, const char *fallback) {
    return text && *text ? text : fallback;
}

static json_t *json_of_count_or_null(uint64_t count) {
    return count ? json_of_count(count) : json_null();
}

static const struct {
    uint32_t flag;
    const char *key, *symbol;
} facts[] = {{DISPERSE_KNOWS_ROBOTS, "robots", "k"},
             {DISPERSE_KNOWS_NODES, "nodes", "n"},
             {DISPERSE_KNOWS_EDGES, "edges", "m"},
             {DISPERSE_KNOWS_MAX_DEGREE, "max_degree", "Δ"},
             {DISPERSE_KNOWS_DIAMETER, "diameter", "D"}};

void report_add_traits(json_t *object, const Wire__Algorithm *algorithm) {
    json_t *knows = json_array();
    for (size_t i = 0; i < COUNT_OF(facts); i++)
        if (algorithm->knows & facts[i].flag)
            json_array_append_new(knows, json_string(facts[i].key));
    json_object_set_new(object, "knows", knows);
    json_object_set_new(object, "ends",
                        json_string(algorithm->ends_at_rest ? "at_rest" : "settled"));
    json_object_set_new(object, "coins", json_boolean(algorithm->tosses_coins));
    json_object_set_new(object, "sight", json_boolean(algorithm->has_sight));

    static const char *const adversaries[] = {"losses", "scheduler", "changes"};
    json_t *survives = json_array();
    for (size_t i = 0; i < COUNT_OF(adversaries); i++)
        if (algorithm->survives >> i & 1)
            json_array_append_new(survives, json_string(adversaries[i]));
    json_object_set_new(object, "survives", survives);
}

void report_add_adversary(json_t *object, const adversary_spec *adversary) {
    json_object_set_new(object, "lose", json_of_text(or_else(adversary->lose, "none")));
    json_object_set_new(object, "scheduler", json_of_text(or_else(adversary->scheduler, "all")));
    json_object_set_new(object, "changes", json_of_text(or_else(adversary->changes, "none")));
}

char *report_knowledge(const Wire__Algorithm *algorithm) {
    char *text;
    size_t size;
    FILE *out = alloc_stream(&text, &size);
    for (size_t i = 0; i < COUNT_OF(facts); i++)
        if (algorithm->knows & facts[i].flag)
            fprintf(out, "%s%s", ftell(out) ? ", " : "", facts[i].symbol);
    fclose(out);
    return text;
}

json_t *report_json(const scenario_t *scenario, const result_t *result) {
    const totals_t *totals = &result->totals;
    const struct {
        const char *key;
        json_t *value;
    } members[] = {
        {"algorithm", json_of_text(scenario->algorithm->name)},
        {"model", json_string(scenario->algorithm->global ? "global" : "local")},
        {"graph", json_of_text(scenario->graph_source)},
        {"place", json_of_text(scenario->placement_source)},
        {"seed", json_integer((json_int_t)scenario->seed)},
        {"nodes", json_integer(scenario->graph->node_count)},
        {"edges", json_integer(scenario->graph->edge_count)},
        {"max_degree", json_integer(scenario->graph->max_degree)},
        {"diameter", json_integer(scenario->diameter)},
        {"diameter_exact", json_boolean(scenario->diameter_exact)},
        {"robots", json_integer(result->robot_count)},
        {"dispersed", json_boolean(result->dispersed)},
        {"reason", result->dispersed ? json_null() : json_of_text(result->reason.text)},
        {"rounds", json_of_count(totals->rounds)},
        {"round_bound",
         json_of_count_or_null(bound_in_force(scenario, result, scenario->round_bound))},
        {"memory_bits", json_of_count(totals->memory_bits)},
        {"memory_bound",
         json_of_count_or_null(bound_in_force(scenario, result, scenario->memory_bound))},
        {"moves", json_of_count(totals->moves)},
        {"broadcasts", json_of_count(totals->broadcasts)},
        {"steps", json_of_count(totals->steps)},
        {"digest", json_string(totals_digest(totals).text)},
        {"engine", json_string(scenario->in_process ? "inproc" : "processes")},
        {"wake", json_string(scenario->wake_all ? "all" : "needed")},
        {"run_seconds", json_real(result->run_seconds)},
        {"fixed_memory_bits", json_of_count_or_null(result->fixed_memory_bits)},
    };
    json_t *report = json_object();
    for (size_t i = 0; i < COUNT_OF(members); i++)
        json_object_set_new(report, members[i].key, members[i].value);
    report_add_adversary(report, &scenario->adversary);
    json_object_set_new(report, "lost", json_integer(result->lost));
    json_object_set_new(report, "epochs", json_of_count(result->epochs));
    report_add_traits(report, scenario->algorithm);
    const calls_t *calls = &result->calls;
    json_object_set_new(report, "calls", calls->known ? json_of_count(calls->all) : json_null());
    json_object_set_new(report, "idle_calls",
                        calls->known ? json_of_count(calls->idle) : json_null());
    return report;
}

json_t *report_names(const graph_t *graph) {
    json_t *names = json_array();
    name_buffer_t buffer;
    for (node_t node = 0; node < graph->node_count; node++)
        json_array_append_new(names, json_of_text(graph_node_name(graph, node, &buffer)));
    return names;
}

static json_t *json_of_nodes(const node_t *nodes, uint32_t count) {
    json_t *array = json_array();
    for (uint32_t i = 0; i < count; i++) json_array_append_new(array, json_integer(nodes[i]));
    return array;
}

json_t *report_case(const graph_t *graph, const placement_t *placement) {
    json_t *ports = json_array();
    for (node_t node = 0; node < graph->node_count; node++)
        json_array_append_new(ports, json_of_nodes(graph->neighbour + graph->first_arc[node],
                                                   graph_degree(graph, node)));
    return json_pack("{so so so}", "ports", ports, "start",
                     json_of_nodes(placement->start, placement->robot_count), "names",
                     report_names(graph));
}

void report_put_newest_last(json_t *report) {
    static const char *const keys[] = {"fixed_memory_bits",
                                       "lose",
                                       "scheduler",
                                       "changes",
                                       "lost",
                                       "epochs",
                                       "knows",
                                       "ends",
                                       "coins",
                                       "sight",
                                       "survives",
                                       "calls",
                                       "idle_calls"};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        json_t *value = json_incref(json_object_get(report, keys[i]));
        json_object_del(report, keys[i]);
        json_object_set_new(report, keys[i], value);
    }
}

static void write_row(FILE *out, const char *name, char *text) {
    fprintf(out, "  %-11s ", name);
    text_write_inert(out, text);
    fputc('\n', out);
    free(text);
}

static char *beside_bound(uint64_t value, const char *unit, uint64_t bound, const char *formula) {
    if (!bound) return alloc_printf("%" PRIu64 "%s", value, unit);
    return alloc_printf("%" PRIu64 "%s, %.0f%% of the bound %s%s%" PRIu64, value, unit,
                        100 * (double)value / (double)bound, formula, *formula ? " = " : "", bound);
}

void report_write_text(FILE *out, const scenario_t *scenario, const result_t *result) {
    const Wire__Algorithm *algorithm = scenario->algorithm;
    const graph_t *graph = scenario->graph;
    const totals_t *totals = &result->totals;
    uint32_t adversaries = adversary_kinds(&scenario->adversary);
    fprintf(out, "%s %s\n", result->dispersed ? "dispersed" : "did not disperse",
            result_phrase(result).text);
    write_row(out, "algorithm",
              alloc_printf("%s, in the %s model%s%s", algorithm->name,
                           algorithm->global ? "global" : "local",
                           algorithm->tosses_coins ? ", with coins" : "",
                           algorithm->has_sight ? ", with sight" : ""));
    if (algorithm->knows) write_row(out, "knows", report_knowledge(algorithm));
    if (algorithm->ends_at_rest) write_row(out, "ends", alloc_string(REPORT_AT_REST));
    write_row(out, "graph",
              alloc_printf("%s: n = %u, m = %u, Δ = %u, D %s %u", scenario->graph_source,
                           graph->node_count, graph->edge_count, graph->max_degree,
                           scenario->diameter_exact ? "=" : "≤", scenario->diameter));
    write_row(
        out, "start",
        alloc_printf("%s, seed %" PRId64, scenario->placement_source, (int64_t)scenario->seed));
    if (adversaries) write_row(out, "adversary", adversary_describe(&scenario->adversary));
    write_row(out, adversaries & DISPERSE_SCHEDULER ? "epochs" : "rounds",
              beside_bound(result->epochs, "",
                           bound_in_force(scenario, result, scenario->round_bound),
                           algorithm->round_formula));
    write_row(out, "memory",
              beside_bound(totals->memory_bits, " bits",
                           bound_in_force(scenario, result, scenario->memory_bound),
                           algorithm->memory_formula));
    if (result->fixed_memory_bits)
        write_row(out, "",
                  alloc_printf("%" PRIu64 " bits in a fixed layout", result->fixed_memory_bits));
    write_row(out, "moves", alloc_printf("%" PRIu64, totals->moves));
    write_row(out, "broadcasts", alloc_printf("%" PRIu64, totals->broadcasts));
    write_row(
        out, "time",
        alloc_printf("%.3f s, %s", result->run_seconds,
                     scenario->in_process ? "in one process" : "with a process for each robot"));
    write_row(out, "digest", alloc_string(totals_digest(totals).text));
}
