/* An event as one line of `disperse watch`. Whatever users named stays text. */
#ifndef TOOLS_WATCH_PRINT_H
#define TOOLS_WATCH_PRINT_H

#include "tools/watch/event.h"

#include <stdio.h>

extern const char *const status_names[DISPERSE_SETTLED + 1];

void print_heading(FILE *out, bool colour);
void print_event(FILE *out, const scenario_t *scenario, const event_t *event, bool colour);
void print_event_as_json(FILE *out, const scenario_t *scenario, const event_t *event);

#endif
