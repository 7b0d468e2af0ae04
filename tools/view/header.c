#include "tools/view/header.h"

#include "common/text.h"
#include "tools/view/layout/layout.h"
#include "tools/view/members.h"

/* As a terminal shows it, so that a control character in a name can be seen and SVG can hold it. */
static json_t *json_of_name(const char *name) {
    char *inert = text_inert(name);
    json_t *string = json_string(inert);
    free(inert);
    return string;
}

static json_t *fields_json(Wire__Field *const *fields, size_t count) {
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(list, json_pack("{sososb}", "name", json_of_name(fields[i]->name),
                                              "labels", json_of_name(fields[i]->labels), "isGroup",
                                              fields[i]->role == WIRE__FIELD__ROLE__GROUP));
    return list;
}

static json_t *messages_json(const Wire__Algorithm *algorithm) {
    json_t *list = json_array();
    for (size_t i = 0; i < algorithm->n_messages; i++) {
        const Wire__MessageKind *kind = algorithm->messages[i];
        json_array_append_new(list, json_pack("{soso}", "name", json_of_name(kind->name),
                                              "argumentNames", json_of_name(kind->arguments)));
    }
    return list;
}

static json_t *numbers_json(const uint32_t *numbers, size_t count) {
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++) json_array_append_new(list, json_integer(numbers[i]));
    return list;
}

static json_t *drawing_json(const graph_t *graph) {
    point_t *points = layout_graph(graph);
    json_t *x = json_array(), *y = json_array(), *names = json_array();
    for (node_t node = 0; node < graph->node_count; node++) {
        name_buffer_t buffer;
        json_array_append_new(x, json_real(points[node].x));
        json_array_append_new(y, json_real(points[node].y));
        json_array_append_new(names, json_of_name(graph_node_name(graph, node, &buffer)));
    }
    free(points);
    return json_pack("{sososososo}", "x", x, "y", y, "names", names, "firstArc",
                     numbers_json(graph->first_arc, graph->node_count + 1), "neighbour",
                     numbers_json(graph->neighbour, 2 * (size_t)graph->edge_count));
}

/* Each as its option gives it, or empty. */
static json_t *adversary_json(const adversary_spec *spec) {
    uint32_t kinds = adversary_kinds(spec);
    bool plans_losses = adversary_kinds(&(adversary_spec){.lose = spec->lose});
    return json_pack("{sosbsoso}", "lose", json_of_name(plans_losses ? spec->lose : ""), "loseGone",
                     spec->lose_gone, "scheduler",
                     json_of_name(kinds & DISPERSE_SCHEDULER ? spec->scheduler : ""), "changes",
                     json_of_name(kinds & DISPERSE_CHANGES ? spec->changes : ""));
}

json_t *header_json(const scenario_t *scenario, bool live) {
    const Wire__Algorithm *algorithm = scenario->algorithm;
    const graph_t *graph = scenario->graph;
    const member_t members[] = {
        {"live", json_boolean(live)},
        {"algorithm", json_of_name(algorithm->name)},
        {"summary", json_of_name(algorithm->summary)},
        {"global", json_boolean(algorithm->global)},
        {"fields", fields_json(algorithm->fields, algorithm->n_fields)},
        {"portFields", fields_json(algorithm->port_fields, algorithm->n_port_fields)},
        {"messages", messages_json(algorithm)},
        {"roundFormula", json_of_name(algorithm->round_formula)},
        {"roundBound", json_integer((json_int_t)MIN(scenario->round_bound, INT64_MAX))},
        {"graph", json_of_name(scenario->graph_source)},
        {"placement", json_of_name(scenario->placement_source)},
        {"adversary", adversary_json(&scenario->adversary)},
        {"robots", json_integer(scenario->placement.robot_count)},
        {"nodes", json_integer(graph->node_count)},
        {"edges", json_integer(graph->edge_count)},
        {"maxDegree", json_integer(graph->max_degree)},
        {"drawing", graph_is_drawn(graph) ? drawing_json(graph) : json_null()},
    };
    return json_of_members(members, COUNT_OF(members));
}
