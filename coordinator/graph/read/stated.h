/* The counts that a file gives in the comments at its top: "# Nodes: 5 Edges: 7" in SNAP's files,
 * "% 7 5 5" in KONECT's, "// 5 vertices, 7 edges" in others. */
#ifndef COORDINATOR_GRAPH_READ_STATED_H
#define COORDINATOR_GRAPH_READ_STATED_H

#include "coordinator/graph/graph.h"
#include "coordinator/graph/text/input.h"

typedef struct {
    uint64_t nodes, edges; /* 0 where none is given */
} stated_t;

stated_t stated_in_comments(const char *text);
/* Adds what a title says in words. */
void stated_add_line(stated_t *stated, const char *line);

/* Notes a count that fits no way of counting. It is not refused, because people cut files down and
 * leave their comments. `listed` counts the edges with their repeats, but without the loops. */
void stated_check(stated_t stated, const graph_t *graph, size_t listed, size_t loops,
                  const input_t *input);

#endif
