#include "tests/simulation/kernel/chance.h"

#include "common/random.h"

static random_t generator;

void chance_seed(uint64_t seed) {
    generator = random_seeded(seed, RANDOM_CASES);
}

unsigned chance_between(unsigned least, unsigned most) {
    return least + (unsigned)random_below(&generator, (uint64_t)most - least + 1);
}

unsigned chance_spread(unsigned least, unsigned most) {
    unsigned doublings = 0;
    while ((uint64_t)least << (doublings + 1) < most) doublings++;
    unsigned from = least << chance_between(0, doublings);
    return chance_between(from, MIN(2 * from, most));
}

bool chance_one_in(unsigned cases) {
    return cases && chance_between(1, cases) == 1;
}

void chance_fill(void *bytes, size_t size) {
    for (uint8_t *byte = bytes; size--; byte++) *byte = (uint8_t)random_next(&generator);
}
