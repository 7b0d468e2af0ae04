/* An algorithm in Python, run by one worker process for the whole swarm. The frames between the
 * two are specified in robot/python/disperse/worker.py. A worker that dies or hangs is replaced. */
#ifndef TOOLS_ENGINE_INTERPRETER_H
#define TOOLS_ENGINE_INTERPRETER_H

#include "coordinator/core/barrier.h"
#include "tools/engine/child.h"

typedef struct {
    uint64_t rounds, memory_bits; /* 0 where the algorithm states none */
} bounds_t;

typedef struct interpreter interpreter_t;

/* `path` must outlive it. */
interpreter_t *interpreter_open(const char *path, err_t *err);
void interpreter_destroy(interpreter_t **interpreter);

const Wire__Algorithm *interpreter_algorithm(const interpreter_t *interpreter);

/* These give up when one step, or the bounds, have taken `seconds`, unless that is 0. The first
 * answers a wave, as an engine does. */
bool interpreter_ask(interpreter_t *interpreter, barrier_t *barrier, double seconds, err_t *err);
bool interpreter_bounds(interpreter_t *interpreter, const disperse_size *size, double seconds,
                        bounds_t *bounds, err_t *err);

#endif
