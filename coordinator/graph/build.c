#include "coordinator/graph/build.h"

#include "common/random.h"
#include "coordinator/graph/measure.h"
#include "coordinator/graph/names.h"

graph_t *graph_allocate(uint32_t node_count, size_t arc_count) {
    graph_t *graph = NEW(graph_t);
    graph->node_count = node_count;
    graph->first_arc = NEW_ARRAY(uint32_t, node_count + 1);
    graph->neighbour = NEW_ARRAY(node_t, arc_count);
    return graph;
}

static uint32_t arc_count_of(const graph_t *graph) {
    return graph->first_arc[graph->node_count];
}

/* Turns a count at [v + 1] into the place where node v's share begins, at [v]. */
static void accumulate(uint32_t *counts, uint32_t node_count) {
    for (node_t node = 0; node < node_count; node++) counts[node + 1] += counts[node];
}

/* The graph with every arc turned round. Each node's neighbours come out sorted. */
static graph_t *reversed(const graph_t *graph) {
    graph_t *reverse = graph_allocate(graph->node_count, arc_count_of(graph));
    for (uint32_t arc = 0; arc < arc_count_of(graph); arc++)
        reverse->first_arc[graph->neighbour[arc] + 1]++;
    accumulate(reverse->first_arc, graph->node_count);
    uint32_t *next = alloc_copy(reverse->first_arc, graph->node_count, sizeof *next);
    for (node_t node = 0; node < graph->node_count; node++)
        for (uint32_t arc = graph->first_arc[node]; arc < graph->first_arc[node + 1]; arc++)
            reverse->neighbour[next[graph->neighbour[arc]]++] = node;
    free(next);
    return reverse;
}

static bool bad_port(const graph_t *graph, node_t from, node_t to, const char *fault, err_t *err) {
    name_buffer_t buffers[2];
    return FAIL(err, "node %s has a port to node %s, %s", graph_node_name(graph, from, &buffers[0]),
                graph_node_name(graph, to, &buffers[1]), fault);
}

/* Sets marks[] of the node's neighbours to node + 1. */
static bool check_node(const graph_t *graph, const graph_t *reverse, node_t node, node_t *marks,
                       err_t *err) {
    for (uint32_t port = 1; port <= graph_degree(graph, node); port++) {
        node_t to = graph_neighbour(graph, node, port);
        if (to == node) return bad_port(graph, node, to, "which is a loop", err);
        if (marks[to] == node + 1) return bad_port(graph, node, to, "and then another", err);
        marks[to] = node + 1;
    }
    for (uint32_t port = 1; port <= graph_degree(reverse, node); port++) {
        node_t from = graph_neighbour(reverse, node, port);
        if (marks[from] != node + 1) return bad_port(graph, from, node, "which has none back", err);
    }
    return true;
}

bool graph_check_simple(const graph_t *graph, err_t *err) {
    graph_t *reverse = reversed(graph);
    node_t *marks = NEW_ARRAY(node_t, graph->node_count);
    bool ok = true;
    for (node_t node = 0; ok && node < graph->node_count; node++)
        ok = check_node(graph, reverse, node, marks, err);
    free(marks);
    graph_destroy(&reverse);
    return ok;
}

bool graph_has_sorted_ports(const graph_t *graph) {
    for (node_t node = 0; node < graph->node_count; node++)
        for (uint32_t arc = graph->first_arc[node] + 1; arc < graph->first_arc[node + 1]; arc++)
            if (graph->neighbour[arc - 1] > graph->neighbour[arc]) return false;
    return true;
}

/* Gathers the arcs into each node, and then matches them with the arcs out of it. */
static void link_unsorted(graph_t *graph) {
    uint32_t *ports_in = NEW_ARRAY(uint32_t, arc_count_of(graph));
    uint32_t *next = alloc_copy(graph->first_arc, graph->node_count, sizeof *next);
    node_t *tails_in = NEW_ARRAY(node_t, arc_count_of(graph));
    for (node_t node = 0; node < graph->node_count; node++) {
        for (uint32_t port = 1; port <= graph_degree(graph, node); port++) {
            uint32_t slot = next[graph_neighbour(graph, node, port)]++;
            tails_in[slot] = node;
            ports_in[slot] = port;
        }
    }
    uint32_t *port_back = next;
    for (node_t node = 0; node < graph->node_count; node++) {
        uint32_t begin = graph->first_arc[node], end = graph->first_arc[node + 1];
        for (uint32_t arc = begin; arc < end; arc++) port_back[tails_in[arc]] = ports_in[arc];
        for (uint32_t arc = begin; arc < end; arc++)
            graph->entry_port[arc] = port_back[graph->neighbour[arc]];
    }
    free(tails_in);
    free(next);
    free(ports_in);
}

/* With sorted ports, the arcs into a node come in the order of its own ports. */
static void link_sorted(graph_t *graph) {
    uint32_t *arrivals = NEW_ARRAY(uint32_t, graph->node_count);
    for (uint32_t arc = 0; arc < arc_count_of(graph); arc++)
        graph->entry_port[arc] = ++arrivals[graph->neighbour[arc]];
    free(arrivals);
}

void graph_link(graph_t *graph) {
    graph->edge_count = arc_count_of(graph) / 2;
    for (node_t node = 0; node < graph->node_count; node++)
        graph->max_degree = MAX(graph->max_degree, graph_degree(graph, node));
    if (!graph->entry_port) graph->entry_port = NEW_ARRAY(uint32_t, arc_count_of(graph));
    if (graph_has_sorted_ports(graph))
        link_sorted(graph);
    else
        link_unsorted(graph);
}

/* Two arcs an edge, in no order, with loops and repeats. */
static graph_t *multigraph_of(uint32_t node_count, const edges_t *edges) {
    graph_t *graph = graph_allocate(node_count, 2 * edges->count);
    FOR_EACH (edge, edges) {
        graph->first_arc[edge->from + 1]++;
        graph->first_arc[edge->to + 1]++;
    }
    accumulate(graph->first_arc, node_count);
    uint32_t *next = alloc_copy(graph->first_arc, node_count, sizeof *next);
    FOR_EACH (edge, edges) {
        graph->neighbour[next[edge->from]++] = edge->to;
        graph->neighbour[next[edge->to]++] = edge->from;
    }
    free(next);
    return graph;
}

/* Each node's neighbours must be sorted. */
static void drop_loops_and_repeats(graph_t *graph) {
    uint32_t kept = 0, arc = 0;
    for (node_t node = 0; node < graph->node_count; node++) {
        for (node_t previous = node; arc < graph->first_arc[node + 1]; arc++) {
            node_t to = graph->neighbour[arc];
            if (to != node && to != previous) graph->neighbour[kept++] = to;
            previous = to;
        }
        graph->first_arc[node + 1] = kept;
    }
    if (kept < arc) graph->neighbour = alloc_resize(graph->neighbour, kept, sizeof(node_t));
}

graph_t *graph_from_edges(uint32_t node_count, edges_t *edges) {
    graph_t *unsorted = multigraph_of(node_count, edges);
    VEC_FREE(edges);
    graph_t *graph = reversed(unsorted);
    graph_destroy(&unsorted);
    drop_loops_and_repeats(graph);
    graph_link(graph);
    return graph;
}

void graph_sort_ports(graph_t *graph) {
    graph_t *sorted = reversed(graph);
    memcpy(graph->neighbour, sorted->neighbour, arc_count_of(graph) * sizeof(node_t));
    graph_destroy(&sorted);
    graph_link(graph);
}

void graph_shuffle_ports(graph_t *graph, uint64_t seed) {
    random_t random = random_seeded(seed, RANDOM_PORTS);
    for (node_t node = 0; node < graph->node_count; node++)
        random_shuffle(&random, graph->neighbour + graph->first_arc[node],
                       graph_degree(graph, node));
    graph_link(graph);
}

graph_t *graph_component(const graph_t *graph, node_t member) {
    node_t *renumbered = NEW_ARRAY(node_t, graph->node_count);
    graph_distances(graph, member, renumbered);
    uint32_t node_count = 0, arc_count = 0;
    for (node_t node = 0; node < graph->node_count; node++) {
        if (renumbered[node] == NO_NODE) continue;
        renumbered[node] = node_count++;
        arc_count += graph_degree(graph, node);
    }

    graph_t *part = graph_allocate(node_count, arc_count);
    part->names = names_new();
    if (graph->positions) part->positions = NEW_ARRAY(point_t, node_count);
    for (uint32_t node = 0, arc = 0; node < graph->node_count; node++) {
        if (renumbered[node] == NO_NODE) continue;
        for (uint32_t port = 1; port <= graph_degree(graph, node); port++)
            part->neighbour[arc++] = renumbered[graph_neighbour(graph, node, port)];
        part->first_arc[renumbered[node] + 1] = arc;
        name_buffer_t buffer;
        names_add(part->names, graph_node_name(graph, node, &buffer));
        if (graph->positions) part->positions[renumbered[node]] = graph->positions[node];
    }
    part->aliases = aliases_renumbered(graph->aliases, renumbered);
    free(renumbered);
    graph_link(part);
    return part;
}
