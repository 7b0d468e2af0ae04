/* Runs a built-in algorithm on many cases. On each it asserts dispersion and both bounds, and that
 * waking every robot in every round changes nothing. A failure prints the command to rerun. */
#ifndef TESTS_UNIT_ALGORITHMS_HARNESS_H
#define TESTS_UNIT_ALGORITHMS_HARNESS_H

#include "tools/trial.h"

/* Each returns the number of cases that it ran. */
uint64_t assert_all_small_cases(const char *algorithm, uint32_t max_nodes);
uint64_t assert_seeded_cases(const char *algorithm, uint64_t count, uint32_t max_nodes);

totals_t assert_case(const char *algorithm, const char *graph, const char *place);

#endif
