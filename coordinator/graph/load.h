/* From what the user typed to a graph. */
#ifndef COORDINATOR_GRAPH_LOAD_H
#define COORDINATOR_GRAPH_LOAD_H

#include "common/cli.h"
#include "coordinator/graph/graph.h"

/* Zero is the default of every field but `source`. */
typedef struct {
    const char *source; /* a generator, a file, or "-" */
    uint64_t seed;
    bool random_ports;
    bool largest_component;
    bool allow_disconnected;
    bool quiet; /* no notes about dropped loops and the like */
    bool drop_ports;
    uint32_t node_limit; /* for files: a lower one than GRAPH_MAX_NODES */

    /* The options of the same names, which override what a file's content suggests. */
    const char *format, *encoding, *delimiter, *header, *columns, *comments;
    uint64_t skip_lines;
    const char *member;

    uint64_t byte_limit; /* for what is unpacked: a lower one than the usual */
} graph_request;

/* The options that say how to read a graph, for every command that reads one. They leave out
 * --graph and --seed, which differ from command to command. */
extern const cli_option graph_options[];
/* The help of --graph: the generators and their arguments. */
#define GRAPH_SOURCE_HELP                                                                          \
    "a file, - for standard input, or one of path:N ring:N star:N complete:N grid:WxH torus:WxH "  \
    "hypercube:D tree:N kary:ARITY,DEPTH lollipop:CLIQUE,TAIL gnm:N,M regular:N,DEGREE "           \
    "edges:0-1,0-2 ports:1,2/0/0"

/* Fills the fields that graph_options set. */
bool graph_request_from_args(graph_request *request, const cli_args *args, err_t *err);

graph_t *graph_load(const graph_request *request, err_t *err);
/* The same for a file that is in memory; `source` is only its name. */
graph_t *graph_load_bytes(const graph_request *request, const void *data, size_t size, err_t *err);

#endif
