/* The life of one robot process: it joins a swarm, and answers steps until it is dismissed. */
#ifndef ROBOT_RUNTIME_H
#define ROBOT_RUNTIME_H

#include "common/algorithm.h"
#include "common/client.h"
#include "common/hash.h"

typedef struct {
    client_t client; /* prepared, and not open */
    algorithm_t own; /* zeroed: whichever built-in one the swarm runs */
    hash_t own_hash;
    const char *name; /* of its host, or NULL */
    uint64_t ticket;  /* see Hello in proto/wire.proto */
    bool stay;        /* for run after run */
    double patience;  /* seconds without a coordinator; 0 is for ever */
    bool quiet;       /* the coordinator shares our terminal, and does the talking */
} robot_options;

/* What the process says first. It lives in the arena and the options. */
Wire__Hello *robot_hello(const robot_options *options, arena_t *arena);

/* Returns the exit status: the swarm's, or EXIT_BAD_INPUT if the robot was refused. */
int robot_run(const robot_options *options);

#endif
