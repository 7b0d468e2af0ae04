#include "tools/lab/shrink.h"

#include "common/vec.h"
#include "coordinator/graph/build.h"
#include "coordinator/graph/measure.h"

static const node_t NO_NODE = UINT32_MAX;

/* What becomes of a graph: it loses the edge between two nodes, which may also be merged. */
typedef struct {
    node_t kept, other;
    bool merges;
} cut_t;

typedef VEC(uint32_t) numbers_t;

static node_t renumber(cut_t cut, node_t node) {
    if (!cut.merges) return node;
    if (node == cut.other) node = cut.kept;
    return node - (node > cut.other);
}

/* Adds the node's neighbours to the list that starts at `first`, in port order and each once. */
static void list_neighbours(numbers_t *list, size_t first, const graph_t *graph, cut_t cut,
                            node_t node) {
    for (uint32_t port = 1; port <= graph_degree(graph, node); port++) {
        node_t far = graph_neighbour(graph, node, port);
        bool unwanted =
            (node == cut.kept && far == cut.other) || (node == cut.other && far == cut.kept);
        for (size_t i = first; i < list->count; i++)
            unwanted |= list->items[i] == renumber(cut, far);
        if (!unwanted) VEC_PUSH(list, renumber(cut, far));
    }
}

static specimen_t copy_with_cut(const graph_t *graph, const placement_t *placement, cut_t cut) {
    numbers_t degrees = {0}, neighbours = {0};
    for (node_t node = 0; node < graph->node_count; node++) {
        if (cut.merges && node == cut.other) continue;
        size_t first = neighbours.count;
        list_neighbours(&neighbours, first, graph, cut, node);
        if (cut.merges && node == cut.kept)
            list_neighbours(&neighbours, first, graph, cut, cut.other);
        VEC_PUSH(&degrees, (uint32_t)(neighbours.count - first));
    }
    err_t err;
    specimen_t copy = {
        graph_from_ports(degrees.count, degrees.items, neighbours.count, neighbours.items, &err)};
    if (!copy.graph) abort(); /* A cut leaves a simple graph simple. */
    VEC_FREE(&degrees);
    VEC_FREE(&neighbours);

    uint32_t robots = MIN(placement->robot_count, copy.graph->node_count);
    copy.placement = (placement_t){robots, NEW_ARRAY(node_t, robots)};
    for (uint32_t i = 0; i < robots; i++)
        copy.placement.start[i] = renumber(cut, placement->start[i]);
    return copy;
}

specimen_t specimen_copy(const graph_t *graph, const placement_t *placement) {
    return copy_with_cut(graph, placement, (cut_t){NO_NODE, NO_NODE});
}

void specimen_clear(specimen_t *specimen) {
    graph_destroy(&specimen->graph);
    placement_clear(&specimen->placement);
    VEC_FREE(&specimen->script.mishaps);
}

/* Each edit changes a fresh copy in its index-th way. False if that makes it no simpler. */
typedef bool edit_t(specimen_t *copy, uint32_t index);

static bool cut_arc(specimen_t *copy, uint32_t arc, bool merges) {
    const graph_t *graph = copy->graph;
    if (arc >= 2 * graph->edge_count) return false;
    cut_t cut = {0, graph->neighbour[arc], merges};
    while (graph->first_arc[cut.kept + 1] <= arc) cut.kept++;
    if (!merges && cut.kept > cut.other) return false;
    specimen_t smaller = copy_with_cut(graph, &copy->placement, cut);
    smaller.script = script_copy(&copy->script);
    if (smaller.placement.robot_count < copy->placement.robot_count)
        script_drop_robot(&smaller.script, copy->placement.robot_count);
    FOR_EACH (mishap, &smaller.script.mishaps) {
        if (mishap->part != PART_CHANGES) continue;
        mishap->subject = renumber(cut, mishap->subject);
        mishap->other = renumber(cut, mishap->other);
    }
    specimen_clear(copy);
    *copy = smaller;
    return graph_component_count(copy->graph) == 1;
}

static bool contract_edge(specimen_t *copy, uint32_t arc) {
    return cut_arc(copy, arc, true);
}

static bool delete_edge(specimen_t *copy, uint32_t arc) {
    return cut_arc(copy, arc, false);
}

static bool drop_robot(specimen_t *copy, uint32_t robot) {
    placement_t *placement = &copy->placement;
    if (robot >= placement->robot_count || placement->robot_count == 1) return false;
    memmove(&placement->start[robot], &placement->start[robot + 1],
            (--placement->robot_count - robot) * sizeof(node_t));
    script_drop_robot(&copy->script, robot + 1);
    return true;
}

static bool gather_robot(specimen_t *copy, uint32_t robot) {
    node_t *start = copy->placement.start;
    if (robot >= copy->placement.robot_count || start[robot] == start[0]) return false;
    start[robot] = start[0];
    return true;
}

static bool sort_ports(specimen_t *copy, uint32_t index) {
    if (index || graph_has_sorted_ports(copy->graph)) return false;
    graph_sort_ports(copy->graph);
    return true;
}

static bool drop_part(specimen_t *copy, uint32_t part) {
    if (part >= PARTS || !copy->script.texts[part]) return false;
    copy->script.texts[part] = NULL;
    return true;
}

static bool drop_mishap(specimen_t *copy, uint32_t index) {
    if (index >= copy->script.mishaps.count) return false;
    script_drop_mishap(&copy->script, index);
    return true;
}

static bool hasten_mishap(specimen_t *copy, uint32_t index) {
    return index < copy->script.mishaps.count && --copy->script.mishaps.items[index].round;
}

typedef struct {
    specimen_t *best;
    shrink_test *fails;
    void *context;
} shrinker_t;

static bool try_edit(const shrinker_t *shrinker, edit_t *edit, uint32_t index) {
    specimen_t copy = specimen_copy(shrinker->best->graph, &shrinker->best->placement);
    copy.script = script_copy(&shrinker->best->script);
    bool better = edit(&copy, index) && shrinker->fails(shrinker->context, &copy);
    specimen_clear(better ? shrinker->best : &copy);
    if (better) *shrinker->best = copy;
    return better;
}

/* A connected graph has no more robots than arcs, unless it is a single node. */
static size_t count_places(const specimen_t *specimen) {
    return MAX(2 * (size_t)specimen->graph->edge_count, PARTS + specimen->script.mishaps.count);
}

static bool try_everywhere(const shrinker_t *shrinker, edit_t *edit) {
    bool shrank = false;
    for (uint32_t index = 0; index < count_places(shrinker->best); index++)
        while (try_edit(shrinker, edit, index)) shrank = true;
    return shrank;
}

void shrink(specimen_t *specimen, shrink_test *fails, void *context) {
    static edit_t *const edits[] = {drop_part,  drop_mishap,  contract_edge, delete_edge,
                                    drop_robot, gather_robot, sort_ports,    hasten_mishap};
    shrinker_t shrinker = {specimen, fails, context};
    for (bool shrank = true; shrank;) {
        shrank = false;
        for (size_t i = 0; i < COUNT_OF(edits); i++) shrank |= try_everywhere(&shrinker, edits[i]);
    }
}
