#include "common/arena.h"

#include <stdalign.h>
#include <stdint.h>
#include <string.h>

enum { FIRST_BLOCK_BYTES = 2048, LARGEST_STEP_BYTES = 1 << 20 };

struct arena_block {
    struct arena_block *older;
    size_t used, capacity;
    alignas(uint64_t) unsigned char bytes[];
};

void *arena_take(arena_t *arena, size_t count, size_t size) {
    size_t bytes = (count * size + alignof(uint64_t) - 1) & -alignof(uint64_t);
    struct arena_block *block = arena->newest;
    if (!block || block->capacity - block->used < bytes) {
        size_t step = block ? MIN(2 * block->capacity, LARGEST_STEP_BYTES) : FIRST_BLOCK_BYTES;
        size_t capacity = MAX(bytes, step);
        block = alloc_resize(NULL, 1, sizeof *block + capacity);
        *block = (struct arena_block){.older = arena->newest, .capacity = capacity};
        arena->newest = block;
    }
    block->used += bytes;
    arena->total += bytes;
    return block->bytes + block->used - bytes;
}

void *arena_copy(arena_t *arena, const void *source, size_t count, size_t size) {
    void *copy = arena_take(arena, count, size);
    return count ? memcpy(copy, source, count * size) : copy;
}

static void free_blocks(struct arena_block **newest) {
    while (*newest) {
        struct arena_block *block = *newest;
        *newest = block->older;
        free(block);
    }
}

char *arena_string(arena_t *arena, const char *text) {
    return arena_copy(arena, text, strlen(text) + 1, 1);
}

void arena_reset(arena_t *arena) {
    struct arena_block *kept = arena->newest;
    if (!kept || kept->capacity > LARGEST_STEP_BYTES) {
        arena_clear(arena);
        return;
    }
    free_blocks(&kept->older);
    kept->used = arena->total = 0;
}

void arena_clear(arena_t *arena) {
    free_blocks(&arena->newest);
    arena->total = 0;
}
