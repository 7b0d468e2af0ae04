/* The swarm's keys and invitations. */
#ifndef TESTS_SIMULATION_SWARM_ACCESS_H
#define TESTS_SIMULATION_SWARM_ACCESS_H

#include "tests/simulation/swarm/lab.h"

/* Makes the keys, and a guest's invitation for each of the robots' machines, in its name. */
void access_prepare(lab_t *lab);

/* The options by which a client finds the coordinator: with the swarm's shared keys, if any... */
const char *access_shared(const lab_t *lab);
/* ...or with a machine's invitation. */
words_t access_invited(const machine_t *machine);

#endif
