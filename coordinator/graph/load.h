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
} graph_request;

/* The options that say how to read a graph, for every command that reads one. They leave out
 * --graph and --seed, which differ from command to command. */
extern const cli_option graph_options[];
/* The help of --graph: the generators and their arguments. */
extern const char graph_source_help[];

/* Fills the fields that graph_options set. */
bool graph_request_from_args(graph_request *request, const cli_args *args, err_t *err);

graph_t *graph_load(const graph_request *request, err_t *err);

#endif
