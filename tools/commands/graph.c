/* `disperse graph`: describes a graph, or converts it. */
#include "common/log.h"
#include "coordinator/graph/load.h"
#include "coordinator/graph/measure.h"
#include "coordinator/graph/save.h"
#include "tools/commands/commands.h"

#include <math.h>

typedef struct {
    components_t components;
    uint32_t min_degree, positioned;
    uint32_t diameter; /* only of a connected graph, as are the next two */
    bool diameter_exact, tree;
} figures_t;

static figures_t measure(const graph_t *graph) {
    figures_t figures = {graph_components(graph), graph->max_degree};
    for (node_t node = 0; node < graph->node_count; node++) {
        figures.min_degree = MIN(figures.min_degree, graph_degree(graph, node));
        figures.positioned += graph->positions && !isnan(graph->positions[node].x);
    }
    if (figures.components.count > 1) return figures;
    figures.diameter = graph_diameter(graph, &figures.diameter_exact);
    figures.tree = graph->edge_count + 1 == graph->node_count;
    return figures;
}

static void print_json(const graph_t *graph, const figures_t *figures) {
    printf("{\"nodes\":%u,\"edges\":%u,\"components\":%u,\"max_degree\":%u,\"min_degree\":%u,"
           "\"largest_component_nodes\":%u,\"positioned_nodes\":%u,\"tree\":%s,\"diameter\":",
           graph->node_count, graph->edge_count, figures->components.count, graph->max_degree,
           figures->min_degree, figures->components.largest_size, figures->positioned,
           figures->tree ? "true" : "false");
    if (figures->components.count == 1)
        printf("%u", figures->diameter);
    else
        printf("null");
    printf(",\"diameter_exact\":%s}\n", figures->diameter_exact ? "true" : "false");
}

static void print_text(const graph_t *graph, const figures_t *figures) {
    printf("nodes       %u\n", graph->node_count);
    printf("edges       %u%s\n", graph->edge_count, figures->tree ? " (a tree)" : "");
    printf("components  %u", figures->components.count);
    if (figures->components.count > 1)
        printf(" (the largest has %u nodes)", figures->components.largest_size);
    printf("\ndegree      %u to %u, mean %.2f\n", figures->min_degree, graph->max_degree,
           2.0 * graph->edge_count / graph->node_count);
    if (figures->components.count == 1)
        printf("diameter    %s%u\n", figures->diameter_exact ? "" : "at most ", figures->diameter);
    if (figures->positioned) printf("positions   of %u nodes\n", figures->positioned);
}

static int run(const cli_args *args) {
    err_t err;
    graph_request request = {.source = args->operand, .seed = 1, .allow_disconnected = true};
    save_request save = {cli_text(args, "output", "-"), cli_text(args, "to", NULL),
                         cli_has(args, "force")};
    bool converts = cli_has(args, "output") || save.format, json = cli_has(args, "json");
    if (converts && json && strcmp(save.path, "-") == 0) {
        err_set(&err, "--json and the graph cannot both go to standard output; add --output FILE");
        return log_failure(&err, EXIT_BAD_INPUT);
    }
    if (!graph_request_from_args(&request, args, &err) || !cli_seed(args, &request.seed, &err))
        return log_failure(&err, EXIT_BAD_INPUT);

    graph_t *graph = graph_load(&request, &err);
    bool ok = graph && (!converts || graph_save(graph, &save, &err));
    if (ok && (json || !converts)) {
        figures_t figures = measure(graph);
        (json ? print_json : print_text)(graph, &figures);
    }
    graph_destroy(&graph);
    return ok ? EXIT_SUCCESS : log_failure(&err, EXIT_BAD_INPUT);
}

static const cli_option options[] = {
    {"json", NULL, "Print the description as one JSON object."},
    {"output", "FILE", "Write the graph to FILE, in the format that its name suggests."},
    {"to", "FORMAT",
     "Write it in this format, to standard output unless --output is given: " GRAPH_SAVE_FORMATS
     ".",
     GRAPH_SAVE_FORMATS},
    {"force", NULL, "Replace the output file if it exists."},
    {"seed", "N", "For a random graph and random ports. Default 1."},
    {0},
};

const cli_command graph_command = {
    .name = "disperse graph",
    .operand = "SOURCE",
    .summary = "describe a graph, or convert it to another format",
    .description = "Shows the simple undirected graph that the other commands would run on: loops "
                   "are dropped, and parallel or opposite edges merged. A file's format is told "
                   "by its content and name, and it may be compressed or in an archive.\n"
                   "SOURCE is " GRAPH_SOURCE_HELP ".",
    .options = {options, graph_options},
    .examples =
        {
            {"Describe a file", "disperse graph roads.graphml"},
            {"Take the ends of each edge from two named columns",
             "disperse graph flights.csv --columns home,away --json"},
            {"Convert the largest component", "disperse graph web.txt.gz --largest-component "
                                              "--output web.graphml"},
            {"Print exact ports, to edit by hand", "disperse graph ring:5 --to ports"},
        },
    .run = run,
};
