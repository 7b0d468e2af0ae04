/* Observers, who follow the run through the real live feed and replay it. */
#ifndef TESTS_SIMULATION_SWARM_OBSERVERS_H
#define TESTS_SIMULATION_SWARM_OBSERVERS_H

#include "tests/simulation/swarm/lab.h"

/* One that `stalls` takes its time over some entries. */
void observer_start(lab_t *lab, bool stalls);
/* The real `disperse watch`, of which only the exit status is checked. */
void observer_start_watch(lab_t *lab);
/* NULL for any other process. */
lab_observer *observer_find(const lab_t *lab, const process_t *process);

/* Well after a run has ended with these totals: each observer saw it, or was told that it missed
 * the end. Then they are sent away. */
void observers_check(lab_t *lab, const totals_t *totals);

#endif
