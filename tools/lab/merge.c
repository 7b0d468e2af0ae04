#include "tools/lab/merge.h"

#include "common/text.h"
#include "tools/lab/row.h"

#include <inttypes.h>

static int by_run(const void *left, const void *right) {
    const merge_row *a = left, *b = right;
    return (a->run > b->run) - (a->run < b->run);
}

bool merge_sort(merge_t *merge, err_t *err) {
    VEC_SORT(merge, by_run);
    FOR_EACH (row, merge)
        if (row != merge->items && row[-1].run == row->run)
            return FAIL(err, "run %" PRIu64 " has a row in %s, and another in %s", row->run + 1,
                        row[-1].path, row->path);
    return true;
}

static bool is_skipped(const plan_t *plan, uint64_t run) {
    err_t refusal;
    json_t *outline = row_outline(plan, run, &refusal);
    bool skipped = !outline;
    json_decref(outline);
    return skipped;
}

bool merge_check_whole(const merge_t *merge, const plan_t *plan, err_t *err) {
    uint64_t run_count = plan_run_count(plan);
    size_t next = 0;
    for (uint64_t run = 0; run < run_count; run++) {
        if (next < merge->count && merge->items[next].run == run) {
            next++;
        } else if (!is_skipped(plan, run)) {
            return FAIL(err,
                        "nothing is merged: the files have %zu row%s for %" PRIu64
                        " run%s, and none for run %" PRIu64,
                        merge->count, plural(merge->count), run_count, plural(run_count), run + 1);
        }
    }
    return true;
}

void merge_clear(merge_t *merge) {
    FOR_EACH (row, merge) free(row->line);
    VEC_FREE(merge);
}
