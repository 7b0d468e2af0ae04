/* Keeps a coordinator running until its robots have dispersed, as a service manager does. Each
 * time that one ends, it checks why, and what became of the record. */
#ifndef TESTS_SIMULATION_SWARM_KEEPER_H
#define TESTS_SIMULATION_SWARM_KEEPER_H

#include "tests/simulation/swarm/lab.h"

void keeper_start(lab_t *lab);

/* NULL between two coordinators. */
static inline process_t *keeper_coordinator(const lab_t *lab) {
    return lab->coordinator && !lab->coordinator->ended ? lab->coordinator : NULL;
}

#endif
