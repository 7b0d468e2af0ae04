/* The run's record, and what must hold of it. */
#ifndef TESTS_SIMULATION_SWARM_RECORD_H
#define TESTS_SIMULATION_SWARM_RECORD_H

#include "tests/simulation/swarm/lab.h"

typedef struct {
    const lab_t *lab;
    char path[32];
    bool has_header;
    result_t result;
    unsigned first_robots;
    words_t events;     /* every loss and injection, as if an operator had made it */
    bool lost_the_gone; /* by --lose-gone */
    uint64_t lost;      /* a bit for each robot */
} record_summary;

/* Replays the latest record. Whatever has happened, all that follows its header must be sound. */
record_summary record_replay(const lab_t *lab);

/* After the run: the coordinator's result is that of the record, of the record when it is resumed,
 * and of the same run in process. Returns the totals. */
totals_t record_check(lab_t *lab);

#endif
