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
    double patience; /* seconds without a coordinator; 0 is for ever */
    bool quiet;      /* the coordinator shares our terminal, and does the talking */
} robot_options;

/* Returns the exit status: the swarm's, or EXIT_BAD_INPUT if the robot was refused. */
int robot_run(const robot_options *options);

#endif
