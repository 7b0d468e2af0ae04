/* The one source of chance. Draw at most once in a statement: compilers differ in the order in
 * which they evaluate arguments, and a seed must give one trace under all of them. */
#ifndef TESTS_SIMULATION_KERNEL_CHANCE_H
#define TESTS_SIMULATION_KERNEL_CHANCE_H

#include "common/alloc.h"

#include <stdbool.h>
#include <stdint.h>

void chance_seed(uint64_t seed);

/* Both ends are included. */
unsigned chance_between(unsigned least, unsigned most);
/* The same, with every order of magnitude as likely as the next. `least` must not be 0. */
unsigned chance_spread(unsigned least, unsigned most);
/* Never, for 0. */
bool chance_one_in(unsigned cases);
void chance_fill(void *bytes, size_t size);

#define CHANCE_INDEX(count) chance_between(0, (unsigned)(count)-1)
#define CHANCE_AMONG(array) ((array)[CHANCE_INDEX(COUNT_OF(array))])

#endif
