/* Works out how an edge list is laid out: its delimiter, its title and header, and the columns
 * that hold an edge's ends. What the user says comes first; a guess gets a note; and where the
 * readings are equally likely, it fails and names the option that settles it. */
#ifndef COORDINATOR_GRAPH_READ_TABLE_H
#define COORDINATOR_GRAPH_READ_TABLE_H

#include "coordinator/graph/read/draft.h"
#include "coordinator/graph/text/sample.h"

/* From the surest to the least sure. */
typedef enum { BY_OPTION, BY_HEADING, BY_HINT, BY_CONTENT } evidence_t;

typedef struct {
    cursor_t edges; /* at the top, and after table_find_edges at the first edge */
    sample_t sample;
    size_t first_row;    /* in the sample */
    const row_t *header; /* NULL if there is none */
    bool has_commented_header;
    size_t shift; /* columns before the header's first: R writes row names there */
    size_t ends[2], ports[2];
    evidence_t ends_told_by;
    size_t rival;        /* if not 0, a column that could be an end in place of the first */
    bool ends_are_apart; /* other columns could be ends, and no two have a name in common */
    bool has_ports;
    bool spaces_split_too; /* into two fields on every row, though they are not the delimiter */
    bool bipartite;        /* KONECT numbers the two sides separately */
} table_t;

/* A cursor with the delimiter and the comments that the user gives; else with spaces, and these. */
bool table_cursor(cursor_t *cursor, const graph_request *request, const char *text,
                  const char *comments, err_t *err);

/* Splits the first rows. The table must be cleared, whether or not this succeeds. */
bool table_open(table_t *table, const draft_t *draft, const char *text, err_t *err);
void table_clear(table_t *table);

/* Passes the titles and the header, and chooses the columns. */
bool table_find_edges(table_t *table, const draft_t *draft, err_t *err);
/* "" if the column has none. */
const char *table_heading(const table_t *table, size_t column);
/* Sets the error for a table that is more like a matrix than a list. Returns false. */
bool table_refuse_as_matrix(const table_t *table, err_t *err);

/* Sets `ends` from --columns, or else from the content. */
bool table_choose_columns(table_t *table, const draft_t *draft, err_t *err);
/* Whether the row holds the names that --columns gives. */
bool table_row_has_columns(const row_t *row, const char *columns);

#endif
