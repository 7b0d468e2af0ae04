#include "coordinator/core/extent.h"

uint32_t extent_measure(extent_t *extent, const crowd_t *crowd) {
    uint32_t count = crowd->likeness.word_count;
    while (extent->seen.count < count) VEC_PUSH(&extent->seen, 0);
    disperse_word *seen = extent->seen.items;
    uint64_t bits = 0;
    for (uint32_t i = 0; i < count; i++) {
        disperse_word word = crowd->words[i];
        seen[i] |= word;
        bits += disperse_bits(word);
    }
    return (uint32_t)bits;
}

uint32_t extent_measure_change(extent_t *extent, const crowd_t *crowd, const likeness_t *after) {
    uint64_t bits = crowd->memory_bits;
    if (!bits || after->word_count != crowd->likeness.word_count) return 0;
    if (after->memory == crowd->words) return crowd->memory_bits;
    for (uint32_t i = 0; i < after->word_count; i++) {
        disperse_word old = crowd->words[i], word = after->memory[i];
        if (word == old) continue;
        extent->seen.items[i] |= word;
        bits = bits - disperse_bits(old) + disperse_bits(word);
    }
    return (uint32_t)bits;
}

uint64_t extent_bits(const extent_t *extent, uint32_t robot_count) {
    uint64_t bits = disperse_bits(robot_count);
    FOR_EACH (word, &extent->seen) bits += disperse_bits(*word);
    return extent->has_gap ? 0 : bits;
}
