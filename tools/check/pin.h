/* Turns an adversary that goes by the seed into a list of what it did, which can then be shortened.
 */
#ifndef TOOLS_CHECK_PIN_H
#define TOOLS_CHECK_PIN_H

#include "tools/engine/program.h"
#include "tools/lab/shrink.h"

/* For each part of the specimen's adversary in turn: puts the mishaps of the run's first rounds in
 * its place, for as few rounds as still `fail`, and leaves it if none do. Returns whether any part
 * was pinned. `fails` may move on to another seed. */
bool pin_adversary(specimen_t *specimen, program_t *program, const uint64_t *seed,
                   shrink_test *fails, void *context);

#endif
