/* Tests that an algorithm is pure, by running a sample of its steps again in another process.
 *
 *   disperse check --- witness: loads the algorithm anew, with another clock, and never steps it
 *                        `----- a fork, often renewed: runs each case's sample, latest step first
 *
 * So a step meets nothing there that an earlier step of its run left behind, and has another time,
 * process ID and address space. A pure step gives the same action all the same, with or without a
 * cache. */
#ifndef TOOLS_CHECK_WITNESS_H
#define TOOLS_CHECK_WITNESS_H

#include "tools/check/witness_process.h"
#include "tools/engine/program.h"

#define WITNESS_DIAGNOSIS                                                                          \
    "so the algorithm reads a clock or a random source of its own, or keeps something outside "    \
    "its declared memory"

typedef struct witness witness_t;

/* The program, and the source that it was opened with, must outlive the witness. */
witness_t *witness_open(program_t *program, const witness_options *options, err_t *err);
void witness_destroy(witness_t **witness);

/* The program's engine, with a sample of its steps kept on the way. */
engine_t *witness_engine(witness_t *witness);

/* Whether each step gets a new fork, which is slow. */
void witness_set_thorough(witness_t *witness, bool thorough);

/* Runs the sample again, and forgets it. Fails with the earliest step that comes out otherwise. */
bool witness_confirm(witness_t *witness, err_t *err);

#endif
