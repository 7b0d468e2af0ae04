/* An operator, who gives commands at any moment and does not wait for one to end. */
#ifndef TESTS_SIMULATION_SWARM_OPERATOR_H
#define TESTS_SIMULATION_SWARM_OPERATOR_H

#include "tests/simulation/swarm/lab.h"

/* Each returns false if it does not suit this run. */
bool operator_pauses(lab_t *lab);
bool operator_looks(lab_t *lab);
bool operator_loses(lab_t *lab);
bool operator_reserves(lab_t *lab);
bool operator_injects(lab_t *lab);
bool operator_drains(lab_t *lab);
bool operator_is_a_guest(lab_t *lab);
bool operator_revokes(lab_t *lab);

/* Once faults have stopped: resumes a run that is paused, and ends an open one that has settled. */
void operator_attends(lab_t *lab);

/* Well after a run has ended: no command hangs. */
void operator_check(const lab_t *lab);

#endif
