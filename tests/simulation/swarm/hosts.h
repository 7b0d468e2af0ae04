/* The commands that run robots. */
#ifndef TESTS_SIMULATION_SWARM_HOSTS_H
#define TESTS_SIMULATION_SWARM_HOSTS_H

#include "tests/simulation/swarm/lab.h"

/* These draw a machine, a name and the keys. */
lab_host *hosts_start(lab_t *lab, unsigned count, release_t release);
void hosts_inject(lab_t *lab, unsigned count);
/* As many processes, on several hosts. */
void hosts_start_several(lab_t *lab, unsigned count);

/* As many as the run may still need, which under --lose-gone can be just one. False if that is
 * none. */
bool hosts_start_missing(lab_t *lab);

/* One that has not ended, or NULL. */
lab_host *hosts_draw(const lab_t *lab);
lab_robot *hosts_draw_robot(const lab_t *lab);
/* NULL for a process that is no host's child. */
lab_robot *hosts_find_robot(lab_t *lab, process_t *process);

/* Well after a run has ended: no host has ended without cause, and none was forgotten. */
void hosts_check(const lab_t *lab);

#endif
