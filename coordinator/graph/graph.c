#include "coordinator/graph/graph.h"

#include "common/alloc.h"
#include "common/text.h"
#include "coordinator/graph/build.h"
#include "coordinator/graph/names.h"

#include <inttypes.h>
#include <string.h>

static uint32_t most_nodes = GRAPH_MAX_NODES, most_edges = GRAPH_MAX_EDGES;

void graph_limit_size(uint32_t nodes, uint32_t edges) {
    most_nodes = nodes;
    most_edges = edges;
}

bool graph_check_size(uint64_t node_count, uint64_t edge_count, err_t *err) {
    if (node_count > most_nodes) return FAIL(err, "too many nodes: the limit is %u", most_nodes);
    if (edge_count > most_edges) return FAIL(err, "too many edges: the limit is %u", most_edges);
    return true;
}

static bool check_port_counts(size_t node_count, const uint32_t *degrees, size_t arc_count,
                              const node_t *neighbours, err_t *err) {
    if (node_count == 0) return FAIL(err, "the graph has no nodes");
    if (!graph_check_size(node_count, arc_count / 2, err)) return false;
    uint64_t degree_sum = 0;
    for (size_t node = 0; node < node_count; node++) degree_sum += degrees[node];
    if (degree_sum != arc_count)
        return FAIL(err, "the degrees add up to %" PRIu64 ", but there are %zu ports", degree_sum,
                    arc_count);
    for (size_t arc = 0; arc < arc_count; arc++)
        if (neighbours[arc] >= node_count)
            return FAIL(err, "a port leads to node %u, but the last node is %zu", neighbours[arc],
                        node_count - 1);
    return true;
}

graph_t *graph_from_ports(size_t node_count, const uint32_t *degrees, size_t arc_count,
                          const node_t *neighbours, err_t *err) {
    if (!check_port_counts(node_count, degrees, arc_count, neighbours, err)) return NULL;
    graph_t *graph = graph_allocate((uint32_t)node_count, arc_count);
    for (size_t node = 0; node < node_count; node++)
        graph->first_arc[node + 1] = graph->first_arc[node] + degrees[node];
    if (arc_count) memcpy(graph->neighbour, neighbours, arc_count * sizeof *neighbours);
    if (!graph_check_simple(graph, err)) {
        graph_destroy(&graph);
        return NULL;
    }
    graph_link(graph);
    return graph;
}

void graph_destroy(graph_t **graph) {
    if (!*graph) return;
    free((*graph)->first_arc);
    free((*graph)->neighbour);
    free((*graph)->entry_port);
    free((*graph)->positions);
    names_destroy(&(*graph)->names);
    aliases_destroy(&(*graph)->aliases);
    free(*graph);
    *graph = NULL;
}

static bool add_name(names_t *names, node_t node, const char *name, err_t *err) {
    for (const char *at = name; *at; at += text_character_length(at))
        if (!text_character_length(at)) return FAIL(err, "the name of node %u is not UTF-8", node);
    return names_add(names, name) == node || FAIL(err, "two nodes are named \"%s\"", name);
}

bool graph_set_names(graph_t *graph, char *const *names, err_t *err) {
    names_t *table = names_new();
    for (node_t node = 0; node < graph->node_count; node++) {
        if (add_name(table, node, names[node], err)) continue;
        names_destroy(&table);
        return false;
    }
    names_destroy(&graph->names);
    graph->names = table;
    return true;
}

const char *graph_node_name(const graph_t *graph, node_t node, name_buffer_t *buffer) {
    if (graph->names) return names_at(graph->names, node);
    char *digit = buffer->digits + sizeof buffer->digits - 1;
    *digit = '\0';
    do *--digit = (char)('0' + node % 10);
    while (node /= 10);
    return digit;
}

static bool find_by_name(const graph_t *graph, const char *name, node_t *node) {
    if (graph->names) return names_find(graph->names, name, node);
    uint64_t number;
    if (!text_to_unsigned(name, &number) || number >= graph->node_count) return false;
    *node = (node_t)number;
    return true;
}

bool graph_has_node(const graph_t *graph, const char *name, node_t *node) {
    return find_by_name(graph, name, node) ||
           (aliases_find(graph->aliases, name, node) && *node != NO_NODE);
}

bool graph_find_node(const graph_t *graph, const char *name, node_t *node, err_t *err) {
    enum { MOST_SUGGESTIONS = 100000 };
    if (graph_has_node(graph, name, node)) return true;
    if (aliases_find(graph->aliases, name, node))
        return FAIL(err, "several nodes have the label \"%.200s\"; give the ID of one", name);

    uint64_t number;
    suggestion_t nearest = {.typed = name};
    if (graph->names && !text_to_unsigned(name, &number))
        for (node_t other = 0; other < MIN(graph->node_count, MOST_SUGGESTIONS); other++)
            suggestion_offer(&nearest, names_at(graph->names, other));
    if (nearest.best)
        return FAIL(err, "unknown node \"%.200s\"; did you mean \"%s\"?", name, nearest.best);

    name_buffer_t first, last;
    return FAIL(err, "unknown node \"%.200s\"; the graph's first is \"%s\" and its last \"%s\"",
                name, graph_node_name(graph, 0, &first),
                graph_node_name(graph, graph->node_count - 1, &last));
}
