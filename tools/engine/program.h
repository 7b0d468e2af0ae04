/* An algorithm as the tools hold it, whatever its language, and the in-process engine that runs it:
 * the barrier's requests become plain calls. */
#ifndef TOOLS_ENGINE_PROGRAM_H
#define TOOLS_ENGINE_PROGRAM_H

#include "common/algorithm.h"
#include "coordinator/core/barrier.h"
#include "coordinator/core/scenario.h"

typedef struct program program_t;

/* `source` is what --algorithm takes. */
program_t *program_open(const char *source, err_t *err);
program_t *program_of(const algorithm_t *algorithm);

/* --algorithm joined: a program that only robots hold, and that has no engine. Until it is given
 * their description, it has a nameless one that allows whatever any other might. */
#define PROGRAM_JOINED "joined"
program_t *program_joined(void);
/* Copies a description that has been checked, to the address of the one before. */
void program_describe(program_t *program, const Wire__Algorithm *description);
bool program_is_joined(const program_t *program);

void program_destroy(program_t **program);

/* How long one step of a user's algorithm may take: 60 s unless this is called, and 0 for ever. A
 * step that overruns or crashes fails the run, and the program can be run again. */
void program_set_timeout(program_t *program, double seconds);

/* From now on that holds for a built-in algorithm too, which may meet an adversary that it does not
 * declare. */
void program_guard(program_t *program);

const Wire__Algorithm *program_algorithm(const program_t *program);
bool program_is_builtin(const program_t *program);
bool program_takes_shortcuts(const program_t *program);
engine_t *program_engine(program_t *program);

/* Given a scenario's graph and placement, fills in its algorithm, diameter and bounds. Fails if
 * the algorithm is not meant for them, or if its bounds crash. */
bool program_prepare(program_t *program, scenario_t *scenario, err_t *err);

/* Prepares the scenario and plays it bare, in this process: no record, observers or progress. For
 * sweeps, checks and tests. `max_rounds` is 0 for the default. Unless `world` is NULL, it gets the
 * world as the run left it, to destroy; or NULL, if the scenario could not be prepared. */
result_t program_play(program_t *program, scenario_t *scenario, uint64_t max_rounds,
                      world_t **world);

#endif
