/* An edge list while it is read, and the doubts that only the whole of it can settle. */
#ifndef COORDINATOR_GRAPH_READ_EDGE_LIST_H
#define COORDINATOR_GRAPH_READ_EDGE_LIST_H

#include "coordinator/graph/read/table.h"

typedef struct {
    draft_t *draft;
    table_t table;
    bool numbered;          /* the nodes are numbers, by and large */
    bool may_hold_lists[2]; /* the heading of this end is a word like "neighbours" */
    size_t rows, most_fields, last_line;
    bytes_t name;
    row_t resplit;
    size_t odd_line; /* where a table of numbers first has a name that is not one */
    node_t odd_node;
} edge_list_t;

/* These test what was guessed from the first rows against the graph that came of it. Each fails if
 * another reading fits as well, and names the option that settles it. */
bool edge_list_check_rows(const edge_list_t *list, err_t *err);
bool edge_list_check_columns(const edge_list_t *list, err_t *err);

void edge_list_note_unused_columns(const edge_list_t *list);

#endif
