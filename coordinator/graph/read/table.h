/* Works out how an edge list is laid out: its delimiter, its title and header, and the columns
 * that hold an edge's ends. What the user says comes first; a guess gets a note; and where the
 * readings are equally likely, it fails and names the option that settles it. */
#ifndef COORDINATOR_GRAPH_READ_TABLE_H
#define COORDINATOR_GRAPH_READ_TABLE_H

#include "coordinator/graph/read/draft.h"
#include "coordinator/graph/text/sample.h"

typedef struct {
    cursor_t edges; /* at the first edge */
    sample_t sample;
    size_t first_row;    /* in the sample */
    const row_t *header; /* NULL if there is none */
    size_t shift;        /* columns before the header's first: R writes row names there */
    size_t ends[2], ports[2];
    bool has_ports;
    bool bipartite; /* KONECT numbers the two sides separately */
} table_t;

/* The table must be cleared, whether or not this succeeds. */
bool table_open(table_t *table, const draft_t *draft, const char *text, err_t *err);
void table_clear(table_t *table);

/* Sets `ends` from --columns, or else from the content. */
bool table_choose_columns(table_t *table, const draft_t *draft, err_t *err);
/* Whether the row holds the names that --columns gives. */
bool table_row_has_columns(const row_t *row, const char *columns);

#endif
