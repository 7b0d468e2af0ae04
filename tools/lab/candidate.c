#include "tools/lab/candidate.h"

void candidate_copy(candidate_t *copy, const candidate_t *original) {
    copy->seed = original->seed;
    copy->node_count = original->node_count;
    copy->arcs.count = copy->start.count = 0;
    VEC_APPEND(&copy->arcs, original->arcs.items, original->arcs.count);
    VEC_APPEND(&copy->start, original->start.items, original->start.count);
}

void candidate_clear(candidate_t *candidate) {
    VEC_FREE(&candidate->arcs);
    VEC_FREE(&candidate->start);
}

void candidate_set_graph(candidate_t *candidate, const graph_t *graph) {
    candidate->node_count = graph->node_count;
    candidate->arcs.count = 0;
    for (node_t node = 0; node < graph->node_count; node++)
        for (uint32_t port = 1; port <= graph_degree(graph, node); port++)
            VEC_PUSH(&candidate->arcs, (edge_t){node, graph_neighbour(graph, node, port)});
}

void candidate_set_start(candidate_t *candidate, const placement_t *placement) {
    candidate->start.count = 0;
    VEC_APPEND(&candidate->start, placement->start, placement->robot_count);
}

graph_t *candidate_graph(const candidate_t *candidate) {
    graph_t *graph = graph_allocate(candidate->node_count, candidate->arcs.count);
    uint32_t *first = graph->first_arc;
    /* Each node's share is filled from its end, which leaves `first` at its beginning. */
    FOR_EACH (arc, &candidate->arcs) first[arc->from]++;
    for (node_t node = 0; node < graph->node_count; node++) first[node + 1] += first[node];
    for (size_t i = candidate->arcs.count; i-- > 0;)
        graph->neighbour[--first[candidate->arcs.items[i].from]] = candidate->arcs.items[i].to;
    graph_link(graph);
    return graph;
}

placement_t candidate_placement(const candidate_t *candidate) {
    return (placement_t){(uint32_t)candidate->start.count, candidate->start.items};
}

void *candidate_pack(const candidate_t *candidate, size_t *size) {
    VEC(char) bytes = {0};
    VEC_APPEND(&bytes, candidate, sizeof *candidate);
    VEC_APPEND(&bytes, candidate->arcs.items, candidate->arcs.count * sizeof(edge_t));
    VEC_APPEND(&bytes, candidate->start.items, candidate->start.count * sizeof(node_t));
    *size = bytes.count;
    return bytes.items;
}

void candidate_unpack(candidate_t *candidate, const void *bytes) {
    candidate_t packed;
    memcpy(&packed, bytes, sizeof packed);
    packed.arcs.items = (edge_t *)((const char *)bytes + sizeof packed);
    packed.start.items = (node_t *)(packed.arcs.items + packed.arcs.count);
    candidate_copy(candidate, &packed);
}
