/* A table of values, in which each that is not 0 or missing is an edge from its row to its column.
 * It may have labels along its top, down its side, both or neither. */
#ifndef COORDINATOR_GRAPH_READ_MATRIX_H
#define COORDINATOR_GRAPH_READ_MATRIX_H

#include "coordinator/graph/read/table.h"

/* Reads the table if all of it is an adjacency matrix beyond doubt, and says so in *is_matrix. */
bool matrix_read_if_one(draft_t *draft, const table_t *table, bool *is_matrix, err_t *err);

#endif
