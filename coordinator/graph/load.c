#include "coordinator/graph/load.h"

#include "common/log.h"
#include "coordinator/graph/build.h"
#include "coordinator/graph/generate.h"
#include "coordinator/graph/measure.h"

const cli_option graph_options[] = {
    {"largest-component", NULL, "use the largest component of a disconnected graph"},
    {"ports", "ORDER",
     "how each node numbers its edges: by neighbour (the default; a source that gives exact ports "
     "keeps them), or at random",
     "sorted random"},
    {0},
};

const char graph_source_help[] =
    "a file, - for standard input, or one of path:N ring:N star:N complete:N grid:WxH torus:WxH "
    "hypercube:D tree:N kary:ARITY,DEPTH lollipop:CLIQUE,TAIL gnm:N,M regular:N,DEGREE "
    "edges:0-1,0-2 ports:1,2/0/0";

bool graph_request_from_args(graph_request *request, const cli_args *args, err_t *err) {
    (void)err;
    request->largest_component = cli_has(args, "largest-component");
    request->random_ports = cli_is(args, "ports", "random");
    return true;
}

static bool settle_components(graph_t **graph, const graph_request *request, err_t *err) {
    if (request->allow_disconnected && !request->largest_component) return true;
    components_t components = graph_components(*graph);
    if (components.count == 1) return true;
    if (!request->largest_component)
        return FAIL(err,
                    "the graph is disconnected: it has %u components; --largest-component uses the "
                    "one with %u of its %u nodes",
                    components.count, components.largest_size, (*graph)->node_count);
    if (!request->quiet)
        log_note("using the largest of %u components: %u of %u nodes", components.count,
                 components.largest_size, (*graph)->node_count);
    graph_t *largest = graph_component(*graph, components.largest_member);
    graph_destroy(graph);
    *graph = largest;
    return true;
}

graph_t *graph_load(const graph_request *request, err_t *err) {
    graph_t *graph = graph_generate(request->source, request->seed, err);
    if (!graph || !settle_components(&graph, request, err)) {
        err_wrap(err, "%s", request->source);
        graph_destroy(&graph);
        return NULL;
    }
    if (request->random_ports) graph_shuffle_ports(graph, request->seed);
    return graph;
}
