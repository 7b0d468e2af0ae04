#include "common/client.h"
#include "common/clock.h"
#include "common/log.h"
#include "common/signals.h"
#include "coordinator/record/entry.h"
#include "coordinator/record/feed.h"

static const double BETWEEN_ROSTERS = 0.5, LONGEST_WAIT = 0.5;
/* A coordinator that ends waits a second for a reader that is silent, so this errs on the low side.
 */
static const double SECONDS_OF_A_STALL = 0.8, SECONDS_TO_RESTART = 5;
static const uint64_t ROSTER_SERIAL = UINT64_MAX;

typedef struct {
    feed_t feed;
    client_t client;
    uint64_t serial;   /* of the open Fetch */
    unsigned asked_on; /* the connection on which it was sent; 0 if it was not */
    bool failed;       /* the run could not start, and `absence` says why */
    arena_t arena;     /* holds the batch */
    Record__Batch batch;
    size_t taken;
    arena_t status_arena, roster_arena;
    double next_roster;
    unsigned roster_asked_on; /* the connection on which a request is open, or was refused */
    bool has_run;             /* one has begun, and its end has not come */
    bool listening;           /* it had a coordinator when it last looked */
    double back_by;           /* a reader that looks later than this has stalled */
    double stalled_until;     /* when it last came back from that */
} live_feed_t;

static void send_request(live_feed_t *live, Record__Request *request) {
    request->version = RECORD_VERSION;
    link_send(live->client.socket, NO_PREFIX, &request->base, &live->arena);
}

static void ask(live_feed_t *live) {
    Record__Fetch fetch = RECORD__FETCH__INIT;
    fetch.stream = live->batch.stream;
    fetch.next = live->batch.next;
    fetch.status = live->feed.status ? live->feed.status->edition : 1;
    Record__Request request = RECORD__REQUEST__INIT;
    request.serial = live->serial;
    request.body_case = RECORD__REQUEST__BODY_FETCH;
    request.fetch = &fetch;
    send_request(live, &request);
    live->asked_on = live->client.connections;
    live->failed = false;
}

static void ask_for_roster(live_feed_t *live) {
    if (live->roster_asked_on == live->client.connections || clock_seconds() < live->next_roster)
        return;
    live->next_roster = clock_seconds() + BETWEEN_ROSTERS;
    live->roster_asked_on = live->client.connections;
    Record__Hosts hosts = RECORD__HOSTS__INIT;
    Record__Request request = RECORD__REQUEST__INIT;
    request.serial = ROSTER_SERIAL;
    request.body_case = RECORD__REQUEST__BODY_HOSTS;
    request.hosts = &hosts;
    send_request(live, &request);
}

/* A copy that outlasts the batch. */
static const void *keep(live_feed_t *live, arena_t *arena, const ProtobufCMessage *message) {
    arena_reset(arena);
    return codec_unpack(arena, message->descriptor, codec_pack(&live->arena, message));
}

static void keep_status(live_feed_t *live, const Record__Status *status) {
    bool was_paused = live->feed.status && live->feed.status->paused;
    if (status->paused != was_paused && !live->feed.quiet)
        log_note("the run %s", was_paused ? "goes on" : "is paused");
    live->feed.status = keep(live, &live->status_arena, &status->base);
}

static bool is_snapshot(live_feed_t *live, ProtobufCBinaryData bytes) {
    const Record__Entry *entry =
        codec_unpack(&live->arena, &record__entry__descriptor, (bytes_t){bytes.data, bytes.len});
    return entry && entry->body_case == RECORD__ENTRY__BODY_SNAPSHOT;
}

/* Whether it goes on from the last one. The serial cannot tell: a reader that is slow may find one
 * coordinator's last batch when it has already asked the next, whose first starts with a header. */
static bool follows(live_feed_t *live, const Record__Batch *batch, uint64_t serial) {
    if (batch->stream != live->batch.stream) return true;
    if (!batch->n_entries) return serial == live->serial;
    return batch->next - batch->n_entries == live->batch.next ||
           is_snapshot(live, batch->entries[0]);
}

static bool take_reply(live_feed_t *live, zframe_t *frame, err_t *err) {
    arena_reset(&live->arena);
    const Record__Reply *reply =
        codec_unpack(&live->arena, &record__reply__descriptor, frame_bytes(frame));
    zframe_destroy(&frame);
    if (!reply) return FAIL(err, "its reply is malformed");
    if (reply->body_case == RECORD__REPLY__BODY_ROSTER) {
        live->feed.roster = keep(live, &live->roster_arena, &reply->roster->base);
        live->roster_asked_on = 0;
    }
    if (reply->body_case == RECORD__REPLY__BODY_REFUSAL) {
        if (reply->serial != ROSTER_SERIAL || strcmp(reply->refusal, REQUEST_IS_MALFORMED) != 0)
            return FAIL(err, "%s", reply->refusal);
        live->feed.roster = NULL; /* That release keeps none. */
    }
    if (reply->body_case != RECORD__REPLY__BODY_BATCH ||
        !follows(live, reply->batch, reply->serial))
        return true;
    if (reply->batch->stream != live->batch.stream) live->feed.status = NULL;
    if (reply->batch->status) keep_status(live, reply->batch->status);
    live->batch = *reply->batch;
    live->taken = 0;
    live->serial++;
    live->has_run = live->batch.stream && !live->batch.ended;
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

/* Call it before and after a wait. The reader may be suspended, or held up by its own output. */
static void mind_stall(live_feed_t *live, double waits_until) {
    double now = clock_seconds();
    if (now > live->back_by && live->listening) live->stalled_until = now;
    live->listening = live->client.connected;
    live->back_by = MAX(now, waits_until) + SECONDS_OF_A_STALL;
}

/* A coordinator that has crashed is waited for. But one that went while the reader was stalled has
 * more likely ended, unless it is soon back, and its last batch did not fit into the connection. */
static bool missed_the_end(const live_feed_t *live) {
    const client_t *client = &live->client;
    return live->has_run && client->absent &&
           clock_seconds() >= client->alone_since + SECONDS_TO_RESTART &&
           client->alone_since < live->stalled_until + LONGEST_WAIT;
}

static feed_status next(feed_t *feed, double deadline, bytes_t *entry, err_t *err) {
    live_feed_t *live = (live_feed_t *)feed;
    client_t *client = &live->client;
    while (live->taken == live->batch.n_entries) {
        if (live->batch.ended || missed_the_end(live)) {
            if ((feed->missed_the_end = live->has_run))
                log_note("the coordinator went while this observer was stalled");
            live->batch.ended = live->has_run = false;
            return FEED_END;
        }
        if (client->connected && live->asked_on != client->connections) ask(live);
        if (client->connected && feed->wants_roster) ask_for_roster(live);
        double wake_at = MIN(deadline, clock_seconds() + LONGEST_WAIT);
        mind_stall(live, wake_at);
        unsigned connection = client->connections;
        if (!client_wait(client, wake_at, err)) return FEED_FAILED;
        if (client->connections != connection) feed->roster = NULL; /* It may be another's. */
        mind_stall(live, 0);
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
    arena_clear(&live->roster_arena);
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
