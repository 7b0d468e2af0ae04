/* The disk. Files are real ones in a scratch folder, which is every process's working directory.
 * What is simulated is which of their bytes are safe, and how many more there is room for. */
#ifndef TESTS_SIMULATION_KERNEL_DISK_H
#define TESTS_SIMULATION_KERNEL_DISK_H

#include "tests/simulation/kernel/timeline.h"

/* Makes all that has been written safe. */
void disk_sync(void);

/* For that long, writes fail once they have used up the room. */
void disk_fill(size_t room, micros_t duration);

/* Each file loses some or all of what was written since it was last synced. It becomes shorter,
 * or it keeps its length and ends in zeros. End the processes that write first. */
void disk_lose_power(void);

#endif
