/* Counts and bytes of messages, by kind. */
#ifndef TOOLS_WATCH_SUMMARY_H
#define TOOLS_WATCH_SUMMARY_H

#include "tools/watch/event.h"

#include <stdio.h>

typedef struct {
    uint64_t count, bytes;
} tally_t;

typedef VEC(tally_t) summary_t; /* by kind */

void summary_reset(summary_t *summary, const Wire__Algorithm *algorithm);
void summary_add(summary_t *summary, const event_t *event);

void summary_print(FILE *out, const summary_t *summary, const Wire__Algorithm *algorithm);
void summary_print_as_json(FILE *out, const summary_t *summary, const Wire__Algorithm *algorithm);

#endif
