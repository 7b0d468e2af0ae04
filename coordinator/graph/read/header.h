/* What the names of an edge list's columns say. */
#ifndef COORDINATOR_GRAPH_READ_HEADER_H
#define COORDINATOR_GRAPH_READ_HEADER_H

#include "coordinator/graph/text/sample.h"

/* Finds columns like "source" and "target", or "From Node" and "To Node". */
bool header_names_ends(const row_t *row, size_t ends[2]);
/* Whether it has such columns. */
bool header_is_plain(const row_t *row);

/* Finds columns like "station1" and "station2", or "u" and "v". Nodes have such names too, so the
 * rows below this one must have none like them. */
bool header_hints_at_ends(const sample_t *sample, size_t row, size_t ends[2]);

/* Finds the columns with these keys. */
bool header_find_pair(const row_t *row, const char *const keys[2], size_t columns[2]);

/* "0,1,2": pandas numbers the columns that have no names. */
bool header_numbers_columns(const row_t *row);

/* "weight", "id" and the like, which never hold an edge's end. */
bool header_names_attribute(const char *cell);
/* Those, and "node", "neighbour" and the like. */
bool header_has_usual_word(const row_t *row);

#endif
