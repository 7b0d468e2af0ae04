/* The file formats that graphs are read from, and how a file's is told. */
#ifndef COORDINATOR_GRAPH_READ_FORMATS_H
#define COORDINATOR_GRAPH_READ_FORMATS_H

#include "coordinator/graph/read/draft.h"

typedef bool graph_reader(draft_t *draft, const char *text, err_t *err);
graph_reader read_edge_list, read_matrix_table, read_adjacency_list, read_ports, read_graphml,
    read_gexf, read_gml, read_dot, read_node_link, read_dimacs, read_matrix_market, read_pajek,
    read_metis, read_graph6, read_movingai;

/* For the formats that have no signature. */
typedef bool format_test(const graph_request *request, const char *text);
format_test looks_like_ports, looks_like_multiline, looks_like_metis, looks_like_graph6,
    looks_like_tgf, looks_like_lgl;

typedef struct {
    const char *name, *extensions;
    graph_reader *read; /* NULL for a format that is only known well enough to refuse */

    const char *signature; /* a pattern that the file starts with, after what may stand above it: */
    const char *comments;  /* the characters that start a comment; "<" stands for XML's prologue */
    bool titled;           /* a few lines of any text */
    format_test *test;

    const char *options; /* those for tables that it takes; NULL if its syntax is strict */
    const char *advice;  /* for one that is refused */
} read_format;

/* The format that the user names, or else that of the text, which came from a file at `path`. */
const read_format *format_choose(const graph_request *request, const char *path, const char *text,
                                 err_t *err);

/* The name of the format that a file's name suggests, or NULL. */
const char *format_of_path(const char *path);

#endif
