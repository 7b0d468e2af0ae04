/* Any bytes give an error, or a graph that is simple and undirected. */
#include "coordinator/graph/build.h"
#include "coordinator/graph/load.h"
#include "coordinator/graph/measure.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void read_as(const char *format, const uint8_t *data, size_t size) {
    graph_request request = {.source = "fuzz",
                             .format = format,
                             .largest_component = true,
                             .quiet = true,
                             .node_limit = 10000};
    err_t err;
    graph_t *graph = graph_load_bytes(&request, data, size, &err);
    if (graph && (!graph_check_simple(graph, &err) || graph_component_count(graph) != 1)) abort();
    graph_destroy(&graph);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const formats[] = {"edgelist", "adjlist", "ports",   "graphml", "gml",
                                          "dot",      "json",    "dimacs",  "mtx",     "pajek",
                                          "metis",    "graph6",  "movingai"};
    read_as(formats[size % COUNT_OF(formats)], data, size);
    read_as(NULL, data, size);
    return 0;
}
