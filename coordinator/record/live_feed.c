#include "common/client.h"
#include "common/clock.h"
#include "common/log.h"
#include "common/signals.h"
#include "coordinator/record/entry.h"
#include "coordinator/record/feed.h"

typedef struct {
    feed_t feed;
    client_t client;
    uint64_t serial;   /* of the open Fetch */
    unsigned asked_on; /* the connection on which it was sent; 0 if it was not */
    bool failed;       /* the run could not start, and `absence` says why */
    arena_t arena;     /* holds the batch */
    Record__Batch batch;
    size_t taken;
    arena_t status_arena;
} live_feed_t;

static void ask(live_feed_t *live) {
    Record__Fetch fetch = RECORD__FETCH__INIT;
    fetch.stream = live->batch.stream;
    fetch.next = live->batch.next;
    fetch.status = live->feed.status ? live->feed.status->edition : 1;
    Record__Request request = RECORD__REQUEST__INIT;
    request.version = RECORD_VERSION;
    request.serial = live->serial;
    request.body_case = RECORD__REQUEST__BODY_FETCH;
    request.fetch = &fetch;
    link_send(live->client.socket, NO_PREFIX, &request.base, &live->arena);
    live->asked_on = live->client.connections;
    live->failed = false;
}

static void keep_status(live_feed_t *live, const Record__Status *status) {
    bool was_paused = live->feed.status && live->feed.status->paused;
    if (status->paused != was_paused && !live->feed.quiet)
        log_note("the run %s", was_paused ? "goes on" : "is paused");
    arena_reset(&live->status_arena);
    live->feed.status = codec_unpack(&live->status_arena, &record__status__descriptor,
                                     codec_pack(&live->arena, &status->base));
}

static bool take_reply(live_feed_t *live, zframe_t *frame, err_t *err) {
    arena_reset(&live->arena);
    const Record__Reply *reply =
        codec_unpack(&live->arena, &record__reply__descriptor, frame_bytes(frame));
    zframe_destroy(&frame);
    if (!reply) return FAIL(err, "its reply is malformed");
    if (reply->body_case == RECORD__REPLY__BODY_REFUSAL) return FAIL(err, "%s", reply->refusal);
    if (reply->body_case != RECORD__REPLY__BODY_BATCH || reply->serial != live->serial) return true;
    if (reply->batch->stream != live->batch.stream) live->feed.status = NULL;
    if (reply->batch->status) keep_status(live, reply->batch->status);
    live->batch = *reply->batch;
    live->taken = 0;
    live->serial++;
    live->failed = *live->batch.failure;
    /* After its last word, a coordinator is not asked again. The next is on a new connection. */
    if (!live->batch.ended && !live->failed) live->asked_on = 0;
    err_set(&live->feed.absence, "%s%s", live->failed ? "the run could not start: " : "",
            live->batch.failure);
    if (live->failed) log_note("%s", live->feed.absence.text);
    return true;
}

static void mind_absence(live_feed_t *live) {
    client_t *client = &live->client;
    if (client_inquire(client)) log_note("%s", client->absence.text);
    if (!live->failed) live->feed.absence = client->absent ? client->absence : (err_t){""};
}

static feed_status next(feed_t *feed, double deadline, bytes_t *entry, err_t *err) {
    live_feed_t *live = (live_feed_t *)feed;
    client_t *client = &live->client;
    while (live->taken == live->batch.n_entries) {
        if (live->batch.ended) {
            live->batch.ended = false;
            return FEED_END;
        }
        if (client->connected && live->asked_on != client->connections) ask(live);
        double wake_at = MIN(deadline, clock_seconds() + 0.5);
        if (!client_wait(client, wake_at, err)) return FEED_FAILED;
        zframe_t *frame = link_receive(client->socket, NULL);
        if (frame && !take_reply(live, frame, err)) return FEED_FAILED;
        if (!frame && !feed->quiet) mind_absence(live);
        if (!frame && (clock_seconds() >= deadline || signals_caught())) return FEED_IDLE;
    }
    const ProtobufCBinaryData *data = &live->batch.entries[live->taken++];
    *entry = (bytes_t){data->data, data->len};
    return FEED_ENTRY;
}

static void locate(const feed_t *feed, err_t *err) {
    (void)feed;
    err_wrap(err, "the observers' stream");
}

static void destroy(feed_t *feed) {
    live_feed_t *live = (live_feed_t *)feed;
    client_close(&live->client);
    arena_clear(&live->arena);
    arena_clear(&live->status_arena);
    free(live);
}

feed_t *feed_from_coordinator(const cli_args *args, err_t *err) {
    live_feed_t *live = NEW(live_feed_t);
    live->feed = (feed_t){next, locate, destroy};
    if (client_prepare(&live->client, args, ROLE_OBSERVER, err) &&
        client_open(&live->client, CHANNEL_OBSERVE, err))
        return &live->feed;
    destroy(&live->feed);
    return NULL;
}
