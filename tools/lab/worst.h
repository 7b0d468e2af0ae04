/* Searches for the case on which an algorithm does worst, with a process for each job. It reads no
 * command line and prints nothing. */
#ifndef TOOLS_LAB_WORST_H
#define TOOLS_LAB_WORST_H

#include "tools/engine/program.h"
#include "tools/lab/candidate.h"

/* Every try sends its case to a worker, in one message. */
enum { WORST_MOST_NODES = 1000, WORST_MOST_EDGES = 500000 };

#define WORST_GOALS "rounds epochs round-ratio memory memory-ratio moves"

/* From best to worst. */
typedef enum { WITHIN_BOUNDS, OVER_BOUND, NOT_DISPERSED } standing_t;

/* How the run of a case went. It holds no pointer. */
typedef struct {
    result_t result;
    standing_t standing;
    err_t fault; /* unless it is within its bounds */
    double score;
    uint64_t round_bound, memory_bound;
    uint32_t most_lost, diameter;
    bool diameter_exact;
} showing_t;

/* The worst case so far: by standing, then by score, and then the earliest. */
typedef struct {
    uint64_t tries;    /* how many have been played; the rest is empty while this is 0 */
    uint64_t found_at; /* the try that found it, from 1 */
    candidate_t candidate;
    showing_t showing;
} finding_t;

typedef struct {
    program_t *program;
    const char *goal; /* one of WORST_GOALS */

    /* Either any connected graph of this many nodes, or this graph. */
    uint32_t node_count;
    const graph_t *graph;
    bool vary_ports; /* of that graph */

    const char *place; /* keeps this start, written as for a run; NULL searches the starts too */
    /* As many robots as this, where 0 stands for one a node, or for as many as `place` names. */
    uint32_t fewest_robots, most_robots;

    adversary_spec adversary; /* its draws are searched too, by way of the seed */

    uint64_t tries, seed;
    uint64_t max_rounds; /* 0 for the default */
    uint32_t jobs;       /* changes only the time that it takes */

    /* Optional. Is called often, and stops the search by returning false. */
    bool (*go_on)(void *context, const finding_t *so_far);
    void *context;
} worst_options;

/* Ends early at the first case that does not disperse. Fails on options that do not suit each
 * other or the algorithm. Either way, clear the finding's candidate afterwards. */
bool worst_search(const worst_options *options, finding_t *finding, err_t *err);

/* The run of the finding, on a graph of the same shape, for a report. It names no sources. */
scenario_t finding_scenario(const finding_t *finding, const worst_options *options,
                            const graph_t *graph);

#endif
