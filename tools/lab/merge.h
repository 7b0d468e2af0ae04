/* The rows of a sweep's shards, put back in order. */
#ifndef TOOLS_LAB_MERGE_H
#define TOOLS_LAB_MERGE_H

#include "tools/lab/plan.h"

typedef struct {
    uint64_t run;     /* from 0, and one of the plan's */
    const char *path; /* of the file that it came from */
    char *line;       /* as it stood there; merge_clear frees it */
} merge_row;

typedef VEC(merge_row) merge_t;

/* Fails if a run has two rows. */
bool merge_sort(merge_t *merge, err_t *err);
/* Whether the sorted rows lack no run but those that a sweep skips. */
bool merge_check_whole(const merge_t *merge, const plan_t *plan, err_t *err);
void merge_clear(merge_t *merge);

#endif
