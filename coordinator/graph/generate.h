/* Graphs that a few characters describe: "grid:8x8", "edges:0-1,0-2". */
#ifndef COORDINATOR_GRAPH_GENERATE_H
#define COORDINATOR_GRAPH_GENERATE_H

#include "coordinator/graph/graph.h"

/* Whether the source is a generator's name, a colon and anything. */
bool generator_exists(const char *source);
/* The name of a generator that the source may be a slip for, or NULL. */
const char *generator_nearest(const char *source);

/* The generators that take numbers, for a menu. False past the last. */
bool generator_at(size_t index, const char **name, const char **arguments, const char **example);

graph_t *graph_generate(const char *source, uint64_t seed, err_t *err);

#endif
