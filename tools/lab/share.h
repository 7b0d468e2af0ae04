/* The runs that one process of a sweep has to do: its shard's, less those that are done. Shards
 * take turns, so that each gets its share of the large graphs. */
#ifndef TOOLS_LAB_SHARE_H
#define TOOLS_LAB_SHARE_H

#include "common/error.h"
#include "common/vec.h"

#include <stdint.h>

typedef struct {
    uint64_t run_count; /* of all shards */
    uint64_t shard, shard_count;
    VEC(uint64_t) done; /* the shard's turns, ascending */
} share_t;

/* Reads the value of --shard. */
bool share_read_shard(share_t *share, const char *text, err_t *err);
void share_clear(share_t *share);

/* Runs count from 0, and lie below run_count. This fails if the run is not the shard's, or is done
 * already. */
bool share_mark_done(share_t *share, uint64_t run, err_t *err);

/* The jobs are the runs that are left, in order. */
uint64_t share_job_count(const share_t *share);
uint64_t share_run_of(const share_t *share, uint64_t job);

#endif
