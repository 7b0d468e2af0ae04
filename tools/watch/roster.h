/* The roster of hosts, for people and for programs. */
#ifndef TOOLS_WATCH_ROSTER_H
#define TOOLS_WATCH_ROSTER_H

#include "proto/record.pb-c.h"

#include <jansson.h>
#include <stdio.h>

/* An array, with an object for each host. */
json_t *roster_json(const Record__Roster *roster);
void roster_print(FILE *out, const Record__Roster *roster);

#endif
