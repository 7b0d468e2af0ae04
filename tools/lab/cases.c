#include "tools/lab/cases.h"

#include "common/random.h"
#include "common/vec.h"
#include "coordinator/graph/load.h"
#include "tools/lab/recipe.h"
#include "tools/lab/small_graphs.h"

/* Puts more robots on `from` and the nodes after it, in every way. */
static bool visit_counts(const cases_t *cases, const graph_t *graph, placement_t placement,
                         node_t from) {
    if (placement.robot_count && !cases->visit(cases->context, graph, &placement)) return false;
    if (placement.robot_count == graph->node_count) return true;
    node_t end = cases->rooted_only && placement.robot_count ? from + 1 : graph->node_count;
    placement.robot_count++;
    for (node_t node = from; node < end; node++) {
        placement.start[placement.robot_count - 1] = node;
        if (!visit_counts(cases, graph, placement, node)) return false;
    }
    return true;
}

bool cases_visit_all(const cases_t *cases, uint32_t node_count) {
    graphs_t graphs = cases->trees_only ? all_trees(node_count) : all_connected_graphs(node_count);
    node_t start[CASES_MAX_TREE_NODES];
    bool going = true;
    FOR_EACH (graph, &graphs) {
        going = going && visit_counts(cases, *graph, (placement_t){0, start}, 0);
        graph_destroy(graph);
    }
    VEC_FREE(&graphs);
    return going;
}

static uint32_t between(random_t *random, uint32_t low, uint32_t high) {
    return low + (uint32_t)random_below(random, MAX(low, high) - low + 1);
}

static char *pick_generator(random_t *random, uint32_t max_nodes, bool trees_only) {
    enum {
        PATH,
        STAR,
        KARY,
        TREE,
        TREE_KINDS = 6,
        RING = 6,
        CLIQUE,
        LOLLIPOP,
        GRID,
        DENSE,
        KINDS = 14
    };
    uint32_t n = between(random, 4, max_nodes), small = between(random, 3, 3 + n / 4);
    uint32_t kind = between(random, 0, (trees_only ? TREE_KINDS : KINDS) - 1);
    switch (kind) {
    case PATH:
        return alloc_printf("path:%u", n);
    case STAR:
        return alloc_printf("star:%u", n);
    case KARY:
        return alloc_printf("kary:%u,%u", 2 + n % 2, n < 15 ? 1 : n < 40 ? 2 : 3);
    case RING:
        return alloc_printf("ring:%u", n);
    case CLIQUE:
        return alloc_printf("complete:%u", small);
    case LOLLIPOP:
        return alloc_printf("lollipop:%u,%u", small, MAX(n, small + 1) - small);
    case GRID:
        return alloc_printf("grid:%ux%u", small, MAX(n / small, 2));
    default:
        break;
    }
    if (kind < TREE_KINDS) return alloc_printf("tree:%u", n);
    uint32_t most = MIN(n * (n - 1) / 2, kind == DENSE ? 5 * n : 3 * n / 2);
    return alloc_printf("gnm:%u,%u", n, between(random, n, most));
}

static placement_t pick_placement(random_t *random, uint32_t node_count, bool rooted) {
    uint32_t robots = between(random, 0, 1) ? node_count : between(random, 1, node_count);
    uint32_t sites = rooted ? 1 : between(random, 1, between(random, 0, 1) ? robots : 5);
    node_t *site = NEW_ARRAY(node_t, sites);
    for (uint32_t i = 0; i < sites; i++) site[i] = between(random, 0, node_count - 1);
    placement_t placement = {robots, NEW_ARRAY(node_t, robots)};
    for (uint32_t i = 0; i < robots; i++) placement.start[i] = site[between(random, 0, sites - 1)];
    free(site);
    return placement;
}

bool cases_visit_seeded(const cases_t *cases, uint64_t seed, uint32_t max_nodes) {
    random_t random = random_seeded(seed, RANDOM_CASES);
    char *source = pick_generator(&random, max_nodes, cases->trees_only);
    err_t err;
    graph_t *graph =
        graph_load(&(graph_request){.source = source, .seed = seed, .random_ports = true}, &err);
    free(source);
    if (!graph) abort(); /* The generator's arguments are our own. */
    placement_t placement = pick_placement(&random, graph->node_count, cases->rooted_only);
    bool going = cases->visit(cases->context, graph, &placement);
    placement_clear(&placement);
    graph_destroy(&graph);
    return going;
}

char *case_options(const graph_t *graph, const placement_t *placement) {
    recipe_t recipe = recipe_by_numbers(graph, placement);
    char *options = alloc_printf("--graph %s --place %s", recipe.graph, recipe.place);
    recipe_clear(&recipe);
    return options;
}
