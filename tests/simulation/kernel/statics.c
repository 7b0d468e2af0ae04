#include "tests/simulation/kernel/statics.h"

#include "common/alloc.h"

#include <stdint.h>

extern uint64_t product_statics_start[], product_statics_end[];

static size_t word_count(void) {
    return ((uintptr_t)product_statics_end - (uintptr_t)product_statics_start) / sizeof(uint64_t);
}

/* AddressSanitizer's red zones lie between the variables, so this must not become a memcpy. */
__attribute__((no_sanitize("address", "undefined"))) static void copy_words(volatile uint64_t *to,
                                                                            const uint64_t *from) {
    for (size_t i = 0; i < word_count(); i++) to[i] = from[i];
}

statics_t *statics_new(void) {
    return alloc_zeroed(word_count(), sizeof(uint64_t));
}

void statics_save(statics_t *copy) {
    copy_words((uint64_t *)copy, product_statics_start);
}

void statics_restore(const statics_t *copy) {
    copy_words(product_statics_start, (const uint64_t *)copy);
}
