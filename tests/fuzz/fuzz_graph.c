/* Any bytes give an error, or a graph that is simple and undirected.
 *
 * DISPERSE_FUZZ_FORMAT keeps to one reader: a name that --format takes, "guess" for the choice
 * among them, or "archive" for the unpacking alone. */
#include "coordinator/graph/build.h"
#include "coordinator/graph/load.h"
#include "coordinator/graph/measure.h"
#include "coordinator/graph/text/input.h"

enum { NODE_LIMIT = 10000, BYTE_LIMIT = 1 << 18 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void read_as(graph_request request, const uint8_t *data, size_t size) {
    request.source = "fuzz";
    request.largest_component = request.quiet = true;
    request.node_limit = NODE_LIMIT;
    request.byte_limit = BYTE_LIMIT;
    err_t err;
    graph_t *graph = graph_load_bytes(&request, data, size, &err);
    if (graph && (!graph_check_simple(graph, &err) || graph_component_count(graph) != 1)) abort();
    graph_destroy(&graph);
}

static void unpack(const uint8_t *data, size_t size) {
    input_t input = {.member = size % 4 ? NULL : "a", .byte_limit = BYTE_LIMIT, .quiet = true};
    bytes_t bytes = {0};
    VEC_APPEND(&bytes, data, size);
    char *member;
    err_t err;
    if (input_unpack(&input, &bytes, &member, &err) && bytes.count > MAX(size, BYTE_LIMIT)) abort();
    free(member);
    VEC_FREE(&bytes);
}

/* The input's length picks the options for tables; most lengths pick none. */
static graph_request request_for(const char *format, size_t size) {
    static const graph_request options[16] = {
        {.header = "yes"},  {.header = "no"},     {.columns = "3,1"}, {.columns = "a,b"},
        {.delimiter = ";"}, {.comments = "none"}, {.skip_lines = 1},
    };
    graph_request request = options[size % COUNT_OF(options)];
    request.format = format;
    return request;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const formats[] = {"edgelist", "matrix", "adjlist", "ports",  "graphml",
                                          "gexf",     "gml",    "dot",     "json",   "dimacs",
                                          "mtx",      "pajek",  "metis",   "graph6", "movingai"};
    const char *only = getenv("DISPERSE_FUZZ_FORMAT");
    if (!only || !*only) {
        read_as(request_for(formats[size % COUNT_OF(formats)], size), data, size);
        read_as((graph_request){0}, data, size);
    } else if (strcmp(only, "archive") == 0) {
        unpack(data, size);
    } else {
        read_as(request_for(strcmp(only, "guess") == 0 ? NULL : only, size), data, size);
    }
    return 0;
}
