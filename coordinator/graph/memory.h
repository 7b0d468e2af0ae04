/* A small file can ask for a great deal of memory. An allocation that fails ends the program, and
 * without a limit the kernel kills it instead, so readers ask here before they grow. */
#ifndef COORDINATOR_GRAPH_MEMORY_H
#define COORDINATOR_GRAPH_MEMORY_H

#include "common/error.h"

#include <stdint.h>

/* Fails unless this much more can be allocated. The system is asked only once a thread's claims
 * have used up its last answer, so a claim is cheap, and one that was too high is soon forgotten.
 */
bool memory_claim(uint64_t bytes, err_t *err);

/* Forgets the system's last answer, which may be old by the time that a new file is read. */
void memory_begin(void);

/* Sets the error of a failed claim, for a library that ran out by itself. Returns false. */
bool memory_refuse(err_t *err);

#endif
