/* A graph as a reader finds it: nodes in any order, loops, repeated edges and all. */
#ifndef COORDINATOR_GRAPH_READ_DRAFT_H
#define COORDINATOR_GRAPH_READ_DRAFT_H

#include "coordinator/graph/build.h"
#include "coordinator/graph/load.h"
#include "coordinator/graph/names.h"
#include "coordinator/graph/read/drawing.h"
#include "coordinator/graph/read/stated.h"
#include "coordinator/graph/text/rows.h"

/* The deepest that elements or lists may lie within one another. */
enum { MAX_NESTING = 256 };

typedef struct {
    node_t node, neighbour;
    uint32_t port, line;
} port_claim;

typedef struct {
    size_t line; /* of the first mention */
    bool declared;
} mention_t;

typedef struct {
    const graph_request *request;
    input_t input;

    uint32_t node_count;
    names_t *names;        /* NULL where the format numbers its nodes */
    uint32_t first_number; /* and then the name of node 0 */
    VEC(mention_t) mentions;
    VEC(char *) labels;    /* by node, as far as there are any */
    bool labels_are_names; /* provided that each node has its own */
    drawing_t drawing;

    edges_t edges;
    size_t loop_count;
    bool lists_edges_twice; /* so merging them needs no note */
    VEC(port_claim) claims;

    stated_t stated;
    uint64_t bytes, bytes_claimed; /* roughly what it holds, and may hold before it asks again */
} draft_t;

void draft_clear(draft_t *draft);

/* For formats that number their nodes: makes the count at least this. */
bool draft_count_nodes(draft_t *draft, uint64_t count, err_t *err);
/* The node whose number, from 1, is in a field. The header's count may be a little off. */
bool draft_numbered_node(draft_t *draft, const row_t *row, size_t field, uint64_t declared,
                         node_t *node, err_t *err);
/* The edge between two of those, in this field and the next. */
bool draft_numbered_edge(draft_t *draft, const row_t *row, size_t field, uint64_t declared,
                         err_t *err);
/* Notes a count in a header that is a little off; fails if far too few were found. */
bool draft_check_count(draft_t *draft, const char *things, uint64_t declared, uint64_t found,
                       err_t *err);

/* A count that a file may state, and need not. */
typedef struct {
    bool is_stated;
    uint64_t stated, found;
} tally_t;

/* Nothing is stated unless the text is a number. */
tally_t tally_stated(const char *text);
bool draft_check_tally(draft_t *draft, const char *things, tally_t tally, err_t *err);

/* For formats that name their nodes: finds or adds one. */
bool draft_node(draft_t *draft, const char *name, node_t *node, err_t *err);
/* The same where each must be declared once, before or after the edges that mention it. */
bool draft_declare(draft_t *draft, const char *name, node_t *node, err_t *err);
bool draft_mention(draft_t *draft, const char *name, size_t line, node_t *node, err_t *err);

void draft_label(draft_t *draft, node_t node, const char *label);
/* Keeps the attribute if it is a label or a coordinate. */
void draft_attribute(draft_t *draft, node_t node, const char *key, const char *value);

bool draft_edge(draft_t *draft, node_t from, node_t to, err_t *err);
/* An edge's exact ports are its attributes of these names: at its source, and at its target. */
extern const char *const port_keys[2];
/* Claims a port for one end of an edge, if `port` is a number. `line` is 0 if it is not known. */
void draft_port(draft_t *draft, edge_t edge, size_t end, const char *port, size_t line);
/* The same if `key` is one of those names. */
void draft_edge_attribute(draft_t *draft, edge_t edge, const char *key, const char *value,
                          size_t line);

void draft_note_other_graphs(const draft_t *draft, size_t graph_count);

/* Numbers the nodes, makes the graph simple and gives it its ports. */
graph_t *draft_finish(draft_t *draft, err_t *err);

#endif
