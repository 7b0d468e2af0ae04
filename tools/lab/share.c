#include "tools/lab/share.h"

#include "common/text.h"

#include <inttypes.h>

bool share_read_shard(share_t *share, const char *text, err_t *err) {
    const char *slash = strchr(text, '/');
    char *first = alloc_printf("%.*s", (int)strcspn(text, "/"), text);
    bool sound = slash && text_to_unsigned(first, &share->shard) &&
                 text_to_unsigned(slash + 1, &share->shard_count) && share->shard >= 1 &&
                 share->shard <= share->shard_count && share->shard_count <= UINT32_MAX;
    free(first);
    return sound || FAIL(err, "--shard takes I/N, with I from 1 to N; not '%s'", text);
}

void share_clear(share_t *share) {
    VEC_FREE(&share->done);
}

bool share_mark_done(share_t *share, uint64_t run, err_t *err) {
    if (run % share->shard_count != share->shard - 1)
        return FAIL(err, "run %" PRIu64 " belongs to another shard", run + 1);

    uint64_t turn = run / share->shard_count;
    size_t count = share->done.count, at = count;
    while (at && share->done.items[at - 1] >= turn) at--;
    if (at < count && share->done.items[at] == turn)
        return FAIL(err, "run %" PRIu64 " has an earlier row too", run + 1);
    VEC_RESIZE(&share->done, count + 1);
    memmove(&share->done.items[at + 1], &share->done.items[at], (count - at) * sizeof turn);
    share->done.items[at] = turn;
    return true;
}

uint64_t share_job_count(const share_t *share) {
    uint64_t turns = (share->run_count + share->shard_count - share->shard) / share->shard_count;
    return turns - share->done.count;
}

/* Before done[i] lie done[i] - i jobs, so bisection finds how many done turns precede a job. */
uint64_t share_run_of(const share_t *share, uint64_t job) {
    size_t low = 0, high = share->done.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (share->done.items[middle] - middle <= job) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return (job + low) * share->shard_count + share->shard - 1;
}
