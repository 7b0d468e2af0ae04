#include "common/log.h"
#include "coordinator/record/ending.h"
#include "tools/run/run_private.h"

#include <errno.h>
#include <inttypes.h>

/* The header covers the graph, the starts and the algorithm, so a file that was edited counts as
 * another setting. More patience, for a run that gave up, does not. */
static hash_t hash_settings(const run_t *run) {
    const run_options *options = run->options;
    arena_t arena = {0};
    bytes_t header = entry_of_header(&arena, &run->scenario);
    char *settings =
        alloc_printf("%s %d %g %g %" PRIu64 "%s", hash_of(header.data, header.size).text,
                     options->robots_joined, options->round_delay, options->gather,
                     options->max_rounds, options->no_shortcuts ? " plain" : "");
    hash_t hash = hash_of(settings, strlen(settings));
    free(settings);
    arena_clear(&arena);
    return hash;
}

static bool resume_last(run_t *run, err_t *err) {
    if (run_load_record(run, run->series.record, err)) return true;
    /* Another run may be writing it, or it may be closed to us for now. */
    if (!run->session.recorder && errno != EINVAL) return false;
    series_mark_finished(&run->series);
    return FAIL(err, "%s; the next start begins a new run", err->text);
}

/* `joined` is 0 unless the robots have been gathered. */
static bool start_next(run_t *run, uint32_t joined, err_t *err) {
    series_t *series = &run->series;
    series_advance(series);
    if (!(run->session.recorder = recorder_open(series->record, false, err))) return false;
    log_note("recording to %s", series->record);
    if (!run->session.world &&
        !((joined || run_gather(run, &joined, err)) && run_place(run, joined, err)))
        return false;
    return series_mark_unfinished(series, joined, err);
}

bool run_join_series(run_t *run, err_t *err) {
    series_t *series = &run->series;
    if (!series_open(series, run->options->records, hash_settings(run), err)) return false;
    if (!series->unfinished) return start_next(run, 0, err);

    /* Where those who join set the size, their number is a setting too. But after a crash some may
     * be missing for the same cause, and then it tells nothing. */
    if (run->session.world || record_ending_of(series->record) != ENDING_STOPPED)
        return resume_last(run, err);
    uint32_t joined;
    if (!run_gather(run, &joined, err)) return false;
    if (joined == series->joined) return resume_last(run, err);
    log_note("%s was of %" PRIu64 " robots, and %u have come, so it is left unfinished",
             series->record, series->joined, joined);
    return start_next(run, joined, err);
}
