/* The file formats that graphs are read from. */
#ifndef COORDINATOR_GRAPH_READ_FORMATS_H
#define COORDINATOR_GRAPH_READ_FORMATS_H

#include "coordinator/graph/read/draft.h"

/* Decodes a file, tells its format and reads it. Frees the bytes. */
graph_t *graph_read(const graph_request *request, const input_t *input, bytes_t *bytes, err_t *err);

/* The format that a file's name suggests, or NULL. */
const char *format_of_path(const char *path);

typedef bool graph_reader(draft_t *draft, const char *text, err_t *err);
graph_reader read_edge_list, read_adjacency_list, read_ports, read_graphml, read_gml, read_dot,
    read_node_link, read_dimacs, read_matrix_market, read_pajek, read_metis, read_graph6,
    read_movingai;

/* For the formats that have no signature. */
typedef bool format_test(const graph_request *request, const char *text);
format_test looks_like_ports, looks_like_metis, looks_like_graph6;

#endif
