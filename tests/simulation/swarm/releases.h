/* Robots of earlier releases, as the wire shows them: today's runtime, with the fields and messages
 * taken away that they did not know. */
#ifndef TESTS_SIMULATION_SWARM_RELEASES_H
#define TESTS_SIMULATION_SWARM_RELEASES_H

#include "proto/wire.pb-c.h"

#include <stdbool.h>

/* Each lacks what the one before it does, and more. */
typedef enum { THIS_RELEASE, NO_HOSTS, NO_SHORTCUTS, FIRST_RELEASE } release_t;

/* False for a message that it never sent. */
bool release_says(release_t release, Wire__FromRobot *message);
void release_hears(release_t release, Wire__ToRobot *message);

#endif
