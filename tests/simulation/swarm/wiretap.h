/* Reads all messages: for the trace, for the referee, and to make some robots
 * speak as earlier releases did. */
#ifndef TESTS_SIMULATION_SWARM_WIRETAP_H
#define TESTS_SIMULATION_SWARM_WIRETAP_H

#include "tests/simulation/swarm/lab.h"

void wiretap_install(lab_t *tapped);

#endif
