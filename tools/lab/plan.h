/* The runs of a sweep: the product of its options, less what cannot be run.
 *
 * Graphs vary slowest, then sizes, port orders, robot counts, placements, algorithms,
 * adversaries and wake modes, and seeds fastest. */
#ifndef TOOLS_LAB_PLAN_H
#define TOOLS_LAB_PLAN_H

#include "coordinator/graph/load.h"
#include "tools/engine/program.h"
#include "tools/lab/amounts.h"
#include "tools/lab/limits.h"

typedef struct {
    const char *family; /* as typed: grid:NxN */
    char *source;       /* grid:8x8 */
    graph_t *file;      /* read once, with its ports unshuffled; NULL for a generator */
} plan_graph;

typedef VEC(const char *) words_t;

typedef struct {
    const char *source;
    program_t *program;
    const char *label; /* its name; or its source, if another has that name too */
    bool refused;      /* some combination has been left out */
} plan_algorithm;

/* All of a run but its seed. */
typedef struct {
    const plan_graph *graph;
    const char *ports;
    amount_t robots; /* 0 leaves the count to the placement */
    const char *place;
    const plan_algorithm *algorithm;
    const adversary_spec *adversary;
    const char *wake;
} cell_t;

typedef struct {
    const cli_args *args;
    graph_request request; /* but for its source, seed and order of ports */
    limits_t limits;
    uint64_t first_seed, seed_count;
    VEC(plan_graph) graphs;
    amounts_t robots;
    words_t port_orders, places, wake_modes;
    VEC(plan_algorithm) algorithms;
    VEC(adversary_spec) adversaries;
    VEC(cell_t) cells;
} plan_t;

/* Tries every combination with the first seed, so that bad input shows before any run does. */
bool plan_make(plan_t *plan, const cli_args *args, err_t *err);
void plan_clear(plan_t *plan);

static inline uint64_t plan_run_count(const plan_t *plan) {
    return plan->cells.count * plan->seed_count;
}

static inline const cell_t *plan_cell(const plan_t *plan, uint64_t run) {
    return &plan->cells.items[run / plan->seed_count];
}

/* The graph that `disperse run` would load with this seed. */
graph_t *plan_open_graph(const plan_t *plan, const cell_t *cell, uint64_t seed, err_t *err);
void plan_close_graph(const plan_graph *source, graph_t **graph);

#endif
