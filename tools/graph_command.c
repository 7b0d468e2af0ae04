/* `disperse graph`: describes a graph. */
#include "common/log.h"
#include "coordinator/graph/load.h"
#include "coordinator/graph/measure.h"
#include "tools/commands.h"

static int run(const cli_args *args) {
    err_t err;
    graph_request request = {.source = args->operand, .seed = 1, .allow_disconnected = true};
    if (!graph_request_from_args(&request, args, &err) || !cli_seed(args, &request.seed, &err))
        return log_failure(&err, EXIT_BAD_INPUT);
    graph_t *graph = graph_load(&request, &err);
    if (!graph) return log_failure(&err, EXIT_BAD_INPUT);
    printf(cli_has(args, "json")
               ? "{\"nodes\":%u,\"edges\":%u,\"components\":%u,\"max_degree\":%u}\n"
               : "nodes %u\nedges %u\ncomponents %u\nmax degree %u\n",
           graph->node_count, graph->edge_count, graph_component_count(graph), graph->max_degree);
    graph_destroy(&graph);
    return EXIT_SUCCESS;
}

static const cli_option options[] = {
    {"json", NULL, "print the description as one JSON object"},
    {"seed", "N", "the seed of a random graph and of random ports (default 1)"},
    {0},
};

const cli_command graph_command = {
    .name = "disperse graph",
    .operand = "SOURCE",
    .summary = "describe a graph, or convert it to another format",
    .description = graph_source_help,
    .options = {options, graph_options},
    .examples = {{"Describe a grid", "disperse graph grid:8x8"}},
    .run = run,
};
