/* All that may befall a swarm. */
#ifndef TESTS_SIMULATION_SWARM_FAULTS_H
#define TESTS_SIMULATION_SWARM_FAULTS_H

#include "tests/simulation/swarm/lab.h"

enum { FAULT_KINDS = 30 };

const char *fault_name(size_t kind);

/* Lets the faults of these names strike, or with NULL a mix that it draws, until they are used up
 * or the run has ended. It returns once the last has passed. `counts` grows by one for each. */
void faults_strike(lab_t *lab, const char *names, uint64_t counts[FAULT_KINDS]);

#endif
