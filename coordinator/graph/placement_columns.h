/* What the headings of a placement file say. */
#ifndef COORDINATOR_GRAPH_PLACEMENT_COLUMNS_H
#define COORDINATOR_GRAPH_PLACEMENT_COLUMNS_H

#include "coordinator/graph/text/rows.h"

#define NO_COLUMN SIZE_MAX

typedef struct {
    size_t node, robot, count; /* the last two may be NO_COLUMN */
} placement_columns;

bool placement_heads_nodes(const row_t *row);
bool placement_heads_robots(const row_t *row);
bool placement_heads_only_counts(const row_t *row);
/* Of two columns, the one that is not about robots has the nodes, whatever it is called. */
size_t placement_node_column(const row_t *row);

/* Accounts for each column of the header, which must have a column of nodes: it is used, or noted
 * as ignored, or refused because it could change the placement. */
bool placement_find_columns(placement_columns *columns, const row_t *header, cursor_t cursor,
                            const input_t *input, err_t *err);

/* As row_number, for a number that a spreadsheet may have saved as 12.0. */
bool placement_whole_field(const row_t *row, size_t column, const char *what, uint64_t *value,
                           err_t *err);

#endif
