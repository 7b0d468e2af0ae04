/* The label on a line of Pajek's vertices. The format has no way to put a quote in one, so each
 * tool has its own: \", "", &#34; or the bare quote. */
#ifndef COORDINATOR_GRAPH_READ_PAJEK_LABEL_H
#define COORDINATOR_GRAPH_READ_PAJEK_LABEL_H

#include "coordinator/graph/text/input.h"

/* Reads the label that starts with the quote at `open`. Returns what follows it, or NULL if the
 * quote is not closed. */
const char *pajek_quoted_label(const char *open, bytes_t *label);

#endif
