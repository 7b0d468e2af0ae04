/* What a file's name says. The folders above it say nothing. */
#ifndef COORDINATOR_GRAPH_TEXT_PATH_H
#define COORDINATOR_GRAPH_TEXT_PATH_H

#include "coordinator/graph/text/words.h"

const char *path_base(const char *path);

/* In lower case and without dots; "" where there is none. */
typedef struct {
    word_t format, packing; /* "csv" and "gz" of "a.b/Roads.CSV.GZ" */
} extensions_t;

extensions_t path_extensions(const char *path);

#endif
