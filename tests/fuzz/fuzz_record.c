/* Record files, as `disperse watch` and `disperse view` read them. See record_mutator.c for how the
 * inputs come by sound checksums. */
#include "tools/view/taping.h"
#include "tools/watch/print.h"
#include "tools/watch/summary.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

typedef struct {
    FILE *out;
    summary_t summary;
} watcher_t;

static void started(void *context, const traffic_t *traffic) {
    summary_reset(&((watcher_t *)context)->summary, &traffic->replay.scenario);
}

static void saw(void *context, const traffic_t *traffic, const event_t *event) {
    watcher_t *watcher = context;
    summary_add(&watcher->summary, event);
    print_event(watcher->out, &traffic->replay.scenario, event, false);
    print_event_as_json(watcher->out, &traffic->replay.scenario, event);
}

static void skipped(void *context, const traffic_t *traffic, uint64_t last_seen) {
    (void)context, (void)traffic, (void)last_seen;
}

/* Returns the feed if it was sound to its end. */
static feed_t *read_into(replay_t *replay, const uint8_t *data, size_t size) {
    err_t err;
    FILE *in = size ? fmemopen((void *)data, size, "r") : NULL;
    feed_t *feed = in ? feed_from_stream(in, "input", &err) : NULL;
    feed_status status = feed ? FEED_ENTRY : FEED_FAILED;
    while (status == FEED_ENTRY) status = replay_next(replay, feed, 0, &err);
    if (status != FEED_END) feed_destroy(&feed);
    return feed;
}

/* The snapshot of any sound world must be sound too. */
static void replay_own_snapshot(replay_t *replay) {
    err_t err;
    arena_t scratch = {0};
    if (!replay_entry(replay, entry_of_snapshot(&scratch, replay->world, &replay->timing), &err))
        abort();
    arena_clear(&scratch);
}

static void watch(const uint8_t *data, size_t size) {
    watcher_t watcher = {fopen("/dev/null", "we")};
    if (!watcher.out) abort();
    traffic_t traffic;
    traffic_init(&traffic, (traffic_listener_t){&watcher, started, saw, .skipped = skipped});
    traffic.with_steps = true;
    feed_t *feed = read_into(&traffic.replay, data, size);
    if (traffic.replay.world) {
        summary_print(watcher.out, &watcher.summary, traffic.replay.scenario.algorithm);
        replay_own_snapshot(&traffic.replay);
    }
    feed_destroy(&feed);
    traffic_clear(&traffic);
    VEC_FREE(&watcher.summary.kinds);
    fclose(watcher.out);
}

static void view(const uint8_t *data, size_t size) {
    taping_t taping;
    taping_init(&taping, false, DEFAULT_MOST_STEPS);
    feed_t *feed = read_into(&taping.traffic.replay, data, size);
    if (feed) taping_finish(&taping, feed);
    feed_destroy(&feed);
    taping_clear(&taping);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    watch(data, size);
    view(data, size);
    return 0;
}
