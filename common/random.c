#include "common/random.h"

static uint64_t rotate(uint64_t word, int by) {
    return word << by | word >> (64 - by);
}

static void sip_rounds(uint64_t v[4], int count) {
    while (count--) {
        v[0] += v[1];
        v[2] += v[3];
        v[1] = rotate(v[1], 13) ^ v[0];
        v[3] = rotate(v[3], 16) ^ v[2];
        v[0] = rotate(v[0], 32) + v[3];
        v[2] += v[1];
        v[1] = rotate(v[1], 17) ^ v[2];
        v[3] = rotate(v[3], 21) ^ v[0];
        v[2] = rotate(v[2], 32);
    }
}

/* The key is the seed and then zeros. The message is the two words, little-endian. */
uint64_t random_one_way(uint64_t seed, uint64_t first, uint64_t second) {
    uint64_t v[4] = {seed ^ 0x736f6d6570736575, 0x646f72616e646f6d, seed ^ 0x6c7967656e657261,
                     0x7465646279746573};
    const uint64_t blocks[] = {first, second, (uint64_t)16 << 56 /* the length in bytes */};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++) {
        v[3] ^= blocks[i];
        sip_rounds(v, 2);
        v[0] ^= blocks[i];
    }
    v[2] ^= 0xff;
    sip_rounds(v, 4);
    return v[0] ^ v[1] ^ v[2] ^ v[3];
}
