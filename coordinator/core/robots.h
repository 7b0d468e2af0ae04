/* Lists of robots, and sorting them in linear time. */
#ifndef COORDINATOR_CORE_ROBOTS_H
#define COORDINATOR_CORE_ROBOTS_H

#include "common/vec.h"

#include <disperse.h>

typedef VEC(disperse_id) robots_t;

/* Scratch space for sorting, all zero between calls: a bit for each ID, and in `summary` a bit for
 * each word of those. A zeroed sorter is ready. */
typedef struct {
    VEC(uint64_t) bits, summary;
} sorter_t;

void sorter_clear(sorter_t *sorter);

/* Puts them in ascending order, each once. */
void robots_sort(robots_t *robots, sorter_t *sorter);

typedef struct {
    char text[160];
} phrase_t;

/* "1-4, 7, 9-12", of ascending IDs. A long list is cut short. */
phrase_t robots_phrase(const disperse_id *robots, size_t count);

/* For qsort and bsearch. */
int compare_ids(const void *a, const void *b);

#endif
