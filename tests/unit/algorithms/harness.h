/* Runs a built-in algorithm on many cases. On each it asserts dispersion, both bounds and, for the
 * BFS algorithms, true BFS trees. A failure prints the command to rerun. */
#ifndef TESTS_UNIT_ALGORITHMS_HARNESS_H
#define TESTS_UNIT_ALGORITHMS_HARNESS_H

#include "tools/engine/program.h"

typedef struct {
    const char *algorithm;
    /* One case in this many is run again with every robot awake, which must change nothing.
     * 0 is none. */
    uint64_t awake_every;
    /* Each case has adversaries of the kinds that it `faces`, drawn anew, or else the given ones.
     * The bounds must hold for the losses that really happen. */
    uint32_t faces;
    adversary_spec given;

    /* What the cases so far came to. */
    uint64_t count, with_losses;
    double worst_rounds, worst_memory; /* as shares of the bounds */
    double worst_rounds_on_larger;     /* with 10 robots or more */
    totals_t last;
    calls_t last_calls;
    uint64_t last_epochs;
} survey_t;

void survey_small_cases(survey_t *survey, uint32_t max_nodes);
void survey_seeded_cases(survey_t *survey, uint64_t count, uint32_t max_nodes);
void survey_case(survey_t *survey, const char *source, bool random_ports, const char *place);

/* The paper's algorithms and their baseline get more seeded cases than the reconstructions. */
bool is_among_the_papers_seven(const char *algorithm);

/* The most nodes that a seeded case may have: fewer than `wanted` where rounds are exponential. */
uint32_t feasible_nodes(const char *algorithm, uint32_t wanted);

/* One case, asleep and awake. */
totals_t assert_case(const char *algorithm, const char *source, const char *place);

#endif
