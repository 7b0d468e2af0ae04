/* An algorithm in Python, run by one worker process for the whole swarm. The frames between the
 * two are specified in robot/python/disperse/worker.py. A worker that dies or hangs is replaced. */
#ifndef TOOLS_ENGINE_INTERPRETER_H
#define TOOLS_ENGINE_INTERPRETER_H

#include "tools/engine/child.h"

typedef struct {
    uint64_t rounds, memory_bits; /* 0 where the algorithm states none */
} bounds_t;

typedef struct interpreter interpreter_t;

/* `path` must outlive it. */
interpreter_t *interpreter_open(const char *path, err_t *err);
void interpreter_destroy(interpreter_t **interpreter);

const Wire__Algorithm *interpreter_algorithm(const interpreter_t *interpreter);

/* These give up after `seconds`, unless that is 0. The turn holds until the next call. */
bool interpreter_step(interpreter_t *interpreter, const request_t *request, double seconds,
                      turn_t *turn, err_t *err);
bool interpreter_bounds(interpreter_t *interpreter, const disperse_size *size, double seconds,
                        bounds_t *bounds, err_t *err);

#endif
