#include "common/clock.h"
#include "common/log.h"
#include "common/signals.h"
#include "common/text.h"
#include "coordinator/record/entry.h"
#include "coordinator/server/observers_private.h"

enum { BATCH_BYTES = 1 << 20, LAST_BATCH_BYTES = 8 << 20 };
/* However eager observers are, they get the coordinator's time this seldom. */
static const double SERVING_INTERVAL = 0.015;
/* At the end of a run: how long one observer may be silent, and how long all may take, without
 * and after a signal. */
static const double PARTING_SILENCE = 1, PARTING_SECONDS = 10, INTERRUPTED_SECONDS = 0.4;

bool observers_send_reply(observers_t *observers, zframe_t *route, const Record__Reply *reply) {
    zsock_t *socket = gate_socket(observers->gate, CHANNEL_OBSERVE);
    bool done =
        link_send(socket, frame_bytes(route), &reply->base, &observers->scratch) || errno != EAGAIN;
    loop_stir(observers->loop, socket);
    return done;
}

void observers_refuse(observers_t *observers, zframe_t *route, uint64_t serial,
                      const err_t *reason) {
    gate_complain(observers->gate, "refused a request: %s", reason->text);
    char *inert = text_inert(reason->text);
    observers_send_reply(observers, route, REPLY(serial, REFUSAL, refusal, inert));
    free(inert);
}

static bool is_result(observers_t *observers, bytes_t bytes) {
    const Record__Entry *entry =
        codec_unpack(&observers->scratch, &record__entry__descriptor, bytes);
    return entry && entry->body_case == RECORD__ENTRY__BODY_RESULT;
}

typedef VEC(ProtobufCBinaryData) entries_t;

static size_t add_entry(entries_t *entries, bytes_t entry) {
    VEC_PUSH(entries, (ProtobufCBinaryData){entry.size, (uint8_t *)entry.data});
    return entry.size;
}

static bool holds_more_than(const backlog_t *backlog, uint64_t next, size_t most) {
    size_t bytes = 0;
    while (next < backlog->end && bytes <= most) bytes += backlog_entry(backlog, next++).size;
    return bytes > most;
}

/* Returns the number of the entry after them. The `last` batch must reach the end. */
static uint64_t choose_entries(observers_t *observers, const observer_t *observer, bool last,
                               entries_t *entries) {
    const backlog_t *backlog = observers->backlog;
    const entrance_t *entrance = &observers->steering->entrance;
    bool fresh = observer->stream != observers->stream;
    uint64_t next = fresh ? 0 : observer->next;
    size_t bytes = fresh ? add_entry(entries, backlog->header) : 0;
    if (next < backlog->first || (last && holds_more_than(backlog, next, LAST_BATCH_BYTES))) {
        add_entry(entries,
                  entry_of_snapshot(&observers->scratch, entrance->world,
                                    entrance->swarm ? swarm_timing(entrance->swarm) : NULL));
        bytes_t latest = backlog_entry(backlog, backlog->end - 1);
        if (is_result(observers, latest)) add_entry(entries, latest);
        return backlog->end;
    }
    while (next < backlog->end && (last || bytes < BATCH_BYTES))
        bytes += add_entry(entries, backlog_entry(backlog, next++));
    return next;
}

bool observers_send_status(observers_t *observers, zframe_t *route, uint64_t serial) {
    Record__Status *status = steering_status(observers->steering, &observers->scratch);
    return observers_send_reply(observers, route, REPLY(serial, STATUS, status, status));
}

static void serve_operator(observers_t *observers, observer_t *observer) {
    const steering_t *steering = observers->steering;
    if (!observers->ended && !steering_is_steady(steering, &observer->steer)) return;
    err_t undone;
    if (!observers->ended ||
        steering_check_done(steering, &observer->steer, observer->asked_after, &undone)) {
        if (!observers_send_status(observers, observer->route, observer->serial)) return;
    } else {
        observers_refuse(observers, observer->route, observer->serial, &undone);
    }
    observer->waits = false;
}

static bool lacks_status(const observers_t *observers, const observer_t *observer) {
    return observer->fetch.status &&
           (observer->stream != observers->stream ||
            observer->fetch.status != steering_edition(observers->steering));
}

static void send_batch(observers_t *observers, observer_t *observer, bool last) {
    entries_t entries = {0};
    Record__Batch batch = RECORD__BATCH__INIT;
    if (observers->failure) {
        batch.failure = observers->failure;
    } else if (observers->backlog->header.data) {
        batch.stream = observers->stream;
        batch.next = choose_entries(observers, observer, last, &entries);
        batch.n_entries = entries.count;
        batch.entries = entries.items;
        batch.ended = observers->ended && batch.next >= observers->backlog->end;
        if (lacks_status(observers, observer))
            batch.status = steering_status(observers->steering, &observers->scratch);
    }
    bool final = batch.ended || observers->failure;
    if ((entries.count || batch.status || final) &&
        observers_send_reply(observers, observer->route,
                             REPLY(observer->serial, BATCH, batch, &batch))) {
        observer->serial++;
        observer->has_all = final;
        observer->stream = batch.stream;
        observer->next = batch.next;
        observer->waits = false;
        observer->heard_at = clock_seconds();
    }
    VEC_FREE(&entries);
}

static void serve(observers_t *observers, observer_t *observer, bool last) {
    err_t uninvited;
    if (observer->steers) {
        serve_operator(observers, observer);
    } else if (invitee_check(observer->invitee, &uninvited)) {
        send_batch(observers, observer, last);
    } else {
        observers_refuse(observers, observer->route, observer->serial, &uninvited);
        observer->waits = false;
        observer->has_all = true;
    }
    arena_reset(&observers->scratch);
}

void observers_serve(observers_t *observers) {
    double now = clock_seconds();
    if (!observers->known.count ||
        (!observers->ended && now < observers->served_at + SERVING_INTERVAL))
        return;
    observers->served_at = now;
    steering_look(observers->steering);
    FOR_EACH (observer, &observers->known)
        if (observer->waits) serve(observers, observer, false);
}

static bool on_readable(void *context, err_t *err) {
    (void)err;
    observers_t *observers = context;
    zframe_t *route = NULL;
    zframe_t *frame = link_receive(gate_socket(observers->gate, CHANNEL_OBSERVE), &route);
    if (frame) observers_on_request(observers, route, frame);
    zframe_destroy(&route);
    zframe_destroy(&frame);
    arena_reset(&observers->scratch);
    observers_serve(observers);
    return true;
}

/* So that they are served while a round is stalled, too. */
static bool on_tick(void *observers, err_t *err) {
    (void)err;
    observers_serve(observers);
    return true;
}

observers_t *observers_new(loop_t *loop, gate_t *gate, const backlog_t *backlog,
                           steering_t *steering) {
    observers_t *observers = NEW(observers_t);
    *observers = (observers_t){loop, gate, backlog, steering};
    secret_draw(&observers->stream, sizeof observers->stream);
    observers->stream |= 1;
    loop_watch_socket(loop, gate_socket(gate, CHANNEL_OBSERVE), on_readable, observers);
    loop_watch_time(loop, on_tick, observers);
    return observers;
}

void observers_destroy(observers_t **handle) {
    observers_t *observers = *handle;
    if (!observers) return;
    FOR_EACH (observer, &observers->known) zframe_destroy(&observer->route);
    VEC_FREE(&observers->known);
    arena_clear(&observers->scratch);
    free(observers->failure);
    free(observers);
    *handle = NULL;
}

bool observers_await_first(observers_t *observers, err_t *err) {
    observers->steering->awaited = "an observer";
    log_note("waiting for an observer");
    bool sound = true;
    while (sound && !observers->watched)
        sound = loop_turn(observers->loop, clock_seconds() + 1, err);
    observers->steering->awaited = NULL;
    return sound;
}

static bool any_keeps_up(const observers_t *observers) {
    FOR_EACH (observer, &observers->known)
        if (!observer->has_all && clock_seconds() < observer->heard_at + PARTING_SILENCE)
            return true;
    return false;
}

void observers_finish(observers_t *observers) {
    observers->ended = true;
    observers_serve(observers);
    for (double limit = clock_seconds() + PARTING_SECONDS;
         any_keeps_up(observers) && clock_seconds() < limit;) {
        if (signals_caught()) limit = MIN(limit, clock_seconds() + INTERRUPTED_SECONDS);
        /* The robots are gone by now, so only this socket is minded. */
        zmq_pollitem_t item = {zsock_resolve(gate_socket(observers->gate, CHANNEL_OBSERVE)),
                               .events = ZMQ_POLLIN};
        if (zmq_poll(&item, 1, 100) > 0) on_readable(observers, NULL);
    }
    FOR_EACH (observer, &observers->known)
        if (!observer->has_all) serve(observers, observer, true);
}

void observers_fail(observers_t *observers, const err_t *cause) {
    observers->failure = text_inert(cause->text);
    observers_finish(observers);
}
