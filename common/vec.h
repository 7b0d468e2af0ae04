/* Growable arrays. A zeroed VEC is empty. The macros evaluate `vec` more than once. */
#ifndef COMMON_VEC_H
#define COMMON_VEC_H

#include "common/alloc.h"

#include <string.h>

#define VEC(type)                                                                                  \
    struct {                                                                                       \
        type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }

ALLOCATES static inline void *vec_room(void *items, size_t *capacity, size_t wanted, size_t size) {
    if (items && wanted <= *capacity) return items;
    *capacity = MAX(wanted, *capacity + *capacity / 2 + 4);
    return alloc_resize(items, *capacity, size);
}

#define VEC_RESERVE(vec, wanted)                                                                   \
    ((vec)->items = vec_room((vec)->items, &(vec)->capacity, (wanted), sizeof *(vec)->items))

/* New items are not initialised. */
#define VEC_RESIZE(vec, wanted) (VEC_RESERVE(vec, wanted), (vec)->count = (wanted))

#define VEC_PUSH(vec, ...)                                                                         \
    (VEC_RESERVE(vec, (vec)->count + 1), (vec)->items[(vec)->count] = (__VA_ARGS__),               \
     (void)(vec)->count++)

#define VEC_APPEND(vec, source, added)                                                             \
    do {                                                                                           \
        size_t added_ = (added);                                                                   \
        VEC_RESERVE(vec, (vec)->count + added_);                                                   \
        if (added_) memcpy((vec)->items + (vec)->count, (source), sizeof *(vec)->items * added_);  \
        (vec)->count += added_;                                                                    \
    } while (0)

/* The others keep their order. */
#define VEC_REMOVE(vec, index)                                                                     \
    ((vec)->count--, (void)memmove((vec)->items + (index), (vec)->items + (index) + 1,             \
                                   ((vec)->count - (index)) * sizeof *(vec)->items))

#define VEC_SORT(vec, compare)                                                                     \
    ((vec)->count > 1 ? qsort((vec)->items, (vec)->count, sizeof *(vec)->items, compare) : (void)0)

#define VEC_FREE(vec) (free((vec)->items), (vec)->items = NULL, (vec)->count = (vec)->capacity = 0)

/* `item` points to each item in turn. The vector must not grow meanwhile. */
#define FOR_EACH(item, vec)                                                                        \
    for (__typeof__(*(vec)->items) *item = (vec)->items;                                           \
         item && item != (vec)->items + (vec)->count; item++)

#endif
