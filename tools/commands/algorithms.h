#ifndef TOOLS_COMMANDS_ALGORITHMS_H
#define TOOLS_COMMANDS_ALGORITHMS_H

#include "proto/wire.pb-c.h"

#include <jansson.h>

/* An algorithm as `disperse algorithms --json` lists it. */
json_t *algorithm_json(const Wire__Algorithm *algorithm);

#endif
