#include "coordinator/graph/load.h"

#include "common/log.h"
#include "coordinator/graph/build.h"
#include "coordinator/graph/generate.h"
#include "coordinator/graph/measure.h"
#include "coordinator/graph/memory.h"
#include "coordinator/graph/read/read.h"

#include <unistd.h>

#define FORMATS                                                                                    \
    "edgelist csv matrix adjlist ports graphml gexf gml dot json dimacs mtx pajek metis graph6 "   \
    "movingai"

const cli_option graph_options[] = {
    {"largest-component", NULL, "Use the largest component of a disconnected graph."},
    {"ports", "ORDER",
     "sorted (the default): by neighbour, unless the source gives exact ports. random: by the "
     "seed.",
     "sorted random"},
    {"drop-ports", NULL, "Ignore the exact ports that the source gives."},
    {"format", "FORMAT", "The graph file's format, if its content and name mislead: " FORMATS ".",
     FORMATS},
    {"member", "NAME", "The file to read from a zip or tar archive that holds several graphs."},
    {"encoding", "NAME", "The graph file's encoding, if it is not Unicode or Windows-1252."},
    {"skip-lines", "N", "Ignore the graph file's first N lines."},
    {"delimiter", "CHARACTER", "What separates a table's fields: a character, tab or space."},
    {"header", "ANSWER", "Whether a table's first row is a header: yes or no.", "yes no"},
    {"columns", "A,B", "The columns of an edge list that hold an edge's ends, by name or from 1."},
    {"comments", "CHARACTERS", "What starts a comment in a table (default # % //), or none."},
    {0},
};

bool graph_request_from_args(graph_request *request, const cli_args *args, err_t *err) {
    request->largest_component = cli_has(args, "largest-component");
    request->random_ports = cli_is(args, "ports", "random");
    request->drop_ports = cli_has(args, "drop-ports");
    request->format = cli_text(args, "format", NULL);
    request->member = cli_text(args, "member", NULL);
    request->encoding = cli_text(args, "encoding", NULL);
    request->delimiter = cli_text(args, "delimiter", NULL);
    request->header = cli_text(args, "header", NULL);
    request->columns = cli_text(args, "columns", NULL);
    request->comments = cli_text(args, "comments", NULL);
    return cli_unsigned(args, "skip-lines", 0, UINT32_MAX, &request->skip_lines, err);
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

static const char *name_of(const graph_request *request) {
    return strcmp(request->source, "-") == 0 ? "standard input" : request->source;
}

static graph_t *finish(graph_t *graph, const graph_request *request, err_t *err) {
    if (!graph || !settle_components(&graph, request, err)) {
        err_wrap(err, "%.300s", name_of(request));
        graph_destroy(&graph);
        return NULL;
    }
    if (request->drop_ports && !graph_has_sorted_ports(graph)) graph_sort_ports(graph);
    if (request->random_ports) graph_shuffle_ports(graph, request->seed);
    return graph;
}

static graph_t *parse(const graph_request *request, bytes_t *bytes, err_t *err) {
    input_t input = {name_of(request), request->encoding, request->member, request->byte_limit,
                     request->quiet};
    return graph_read(request, &input, bytes, err);
}

/* For a source that is no file, but may be a slip for a generator. */
static void hint_at_generators(const char *source, err_t *err) {
    if (strpbrk(source, "/.") || strcmp(source, "-") == 0 || access(source, F_OK) == 0) return;
    const char *nearest = generator_nearest(source);
    if (nearest)
        err_set(err, "no such file or generator; did you mean %s:...?", nearest);
    else
        err_set(err, "no such file or generator; a graph is %s", GRAPH_SOURCE_HELP);
}

static graph_t *read_file(const graph_request *request, err_t *err) {
    bytes_t bytes = {0};
    if (input_read(request->source, &bytes, err)) return parse(request, &bytes, err);
    hint_at_generators(request->source, err);
    return NULL;
}

static graph_t *generate(const graph_request *request, err_t *err) {
    input_t input = {request->source, .quiet = request->quiet};
    note_unused_options(request, &input, "a generator", "");
    return graph_generate(request->source, request->seed, err);
}

graph_t *graph_load(const graph_request *request, err_t *err) {
    graph_t *graph = (generator_exists(request->source) ? generate : read_file)(request, err);
    return finish(graph, request, err);
}

graph_t *graph_load_bytes(const graph_request *request, const void *data, size_t size, err_t *err) {
    bytes_t bytes = {0};
    memory_begin();
    VEC_APPEND(&bytes, data, size);
    return finish(parse(request, &bytes, err), request, err);
}
