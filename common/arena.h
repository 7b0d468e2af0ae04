/* Scratch memory that is freed all at once. A zeroed arena is empty. */
#ifndef COMMON_ARENA_H
#define COMMON_ARENA_H

#include "common/alloc.h"

typedef struct {
    struct arena_block *newest;
    size_t total; /* bytes handed out since the last reset */
} arena_t;

/* Not initialised. The address holds until the next reset. */
ALLOCATES void *arena_take(arena_t *arena, size_t count, size_t size);
ALLOCATES void *arena_copy(arena_t *arena, const void *source, size_t count, size_t size);
ALLOCATES char *arena_string(arena_t *arena, const char *text);
#define ARENA_ARRAY(arena, type, count) ((type *)arena_take((arena), (count), sizeof(type)))

/* Keeps a small block, so that an arena in steady use never calls malloc. */
void arena_reset(arena_t *arena);
void arena_clear(arena_t *arena);

#endif
