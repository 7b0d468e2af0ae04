/* Counts and bytes of messages, by kind, and counts of what the adversary did. */
#ifndef TOOLS_WATCH_SUMMARY_H
#define TOOLS_WATCH_SUMMARY_H

#include "tools/watch/event.h"

#include <stdio.h>

typedef struct {
    uint64_t count, bytes;
} tally_t;

enum { DEED_LOST, DEED_ACTIVE, DEED_INACTIVE, DEED_REMOVED, DEED_ADDED, DEED_KINDS };

typedef struct {
    VEC(tally_t) kinds;
    uint32_t adversaries;
    uint64_t deeds[DEED_KINDS];
} summary_t;

void summary_reset(summary_t *summary, const scenario_t *scenario);
void summary_add(summary_t *summary, const event_t *event);

void summary_print(FILE *out, const summary_t *summary, const Wire__Algorithm *algorithm);
void summary_print_as_json(FILE *out, const summary_t *summary, const Wire__Algorithm *algorithm);

#endif
