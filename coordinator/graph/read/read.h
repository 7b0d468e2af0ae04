/* From a file's bytes to a graph. */
#ifndef COORDINATOR_GRAPH_READ_READ_H
#define COORDINATOR_GRAPH_READ_READ_H

#include "coordinator/graph/load.h"
#include "coordinator/graph/text/input.h"

/* Unpacks and decodes a file, tells its format and reads it. Frees the bytes. */
graph_t *graph_read(const graph_request *request, const input_t *input, bytes_t *bytes, err_t *err);

/* Notes each option for files that was given, and is not in `used`, a list like "header comments".
 */
void note_unused_options(const graph_request *request, const input_t *input, const char *reader,
                         const char *used);

#endif
