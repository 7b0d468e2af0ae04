#include "common/clock.h"
#include "coordinator/record/entry.h"
#include "coordinator/server/observers_private.h"

enum { MOST_OBSERVERS = 256 };

/* When all places are taken, the one that was silent for longest makes room. */
static observer_t *place_of(observers_t *observers, zframe_t *route) {
    observer_t *place = NULL;
    FOR_EACH (observer, &observers->known) {
        if (zframe_eq(observer->route, route)) return observer;
        if (!place || observer->heard_at < place->heard_at) place = observer;
    }
    if (!place || observers->known.count < MOST_OBSERVERS) {
        VEC_PUSH(&observers->known, (observer_t){0});
        place = &observers->known.items[observers->known.count - 1];
    }
    zframe_destroy(&place->route);
    place->route = zframe_dup(route);
    return place;
}

/* Notes a request that is answered later. */
static observer_t *hold(observers_t *observers, zframe_t *route, const Record__Request *request,
                        const invitee_t *sender) {
    observer_t *observer = place_of(observers, route);
    *observer = (observer_t){observer->route, sender, request->serial, .waits = true,
                             .heard_at = clock_seconds()};
    return observer;
}

/* ZeroMQ keeps a Fetch over a reconnection, on which the observer also sends it again. A second
 * answer might reach further, and the last Batch would then go on from one that was dropped. */
static bool is_answered(const observers_t *observers, zframe_t *route,
                        const Record__Request *request) {
    FOR_EACH (observer, &observers->known)
        if (zframe_eq(observer->route, route))
            return !observer->steers && !observer->waits &&
                   observer->serial == request->serial + 1 &&
                   observer->fetch.stream == request->fetch->stream &&
                   observer->fetch.next == request->fetch->next;
    return false;
}

static bool on_fetch(observers_t *observers, zframe_t *route, const Record__Request *request,
                     const invitee_t *sender) {
    if (is_answered(observers, route, request)) return true;
    observer_t *observer = hold(observers, route, request, sender);
    observer->fetch = *request->fetch;
    observer->stream = request->fetch->stream;
    observer->next = request->fetch->next;
    observers->watched = true;
    return true;
}

static bool on_hosts(observers_t *observers, zframe_t *route, const Record__Request *request) {
    Record__Roster *roster = steering_roster(observers->steering, &observers->scratch);
    observers_send_reply(observers, route, REPLY(request->serial, ROSTER, roster, roster));
    return true;
}

static bool on_inject(observers_t *observers, zframe_t *route, const Record__Request *request,
                      const invitee_t *sender, err_t *err) {
    Record__Reply reply = RECORD__REPLY__INIT;
    reply.serial = request->serial;
    if (!steering_inject(observers->steering, request->inject, sender, &reply, err)) return false;
    observers_send_reply(observers, route, &reply);
    return true;
}

static bool on_steer(observers_t *observers, zframe_t *route, const Record__Request *request,
                     const invitee_t *sender, err_t *err) {
    steering_t *steering = observers->steering;
    if (!steering_steer(steering, request->steer, gate_credentials(observers->gate), err))
        return false;
    if (request->steer->wait && !steering_is_steady(steering, request->steer)) {
        observer_t *observer = hold(observers, route, request, sender);
        observer->steers = observer->has_all = true;
        observer->steer = *request->steer;
        observer->asked_after = steering_round(steering);
    } else {
        observers_send_status(observers, route, request->serial);
    }
    return true;
}

static bool obey(observers_t *observers, zframe_t *route, const Record__Request *request,
                 const invitee_t *sender, err_t *err) {
    if (!request || request->body_case == RECORD__REQUEST__BODY__NOT_SET)
        return FAIL(err, REQUEST_IS_MALFORMED);
    if (request->version != RECORD_VERSION)
        return FAIL(err,
                    "the observer reads format version %u, and the coordinator writes version %d",
                    request->version, RECORD_VERSION);
    if (!invitee_check(sender, err)) return false;
    if (request->body_case == RECORD__REQUEST__BODY_FETCH)
        return on_fetch(observers, route, request, sender);
    if (request->body_case == RECORD__REQUEST__BODY_HOSTS)
        return on_hosts(observers, route, request);
    bool injects = request->body_case == RECORD__REQUEST__BODY_INJECT;
    if (!invitee_may(sender, injects ? ROLE_GUEST : ROLE_OPERATOR))
        return FAIL(err, "it takes the operator's key%s", injects ? ", or a guest's" : "");
    if (observers->ended) return FAIL(err, "the run has ended");
    return (injects ? on_inject : on_steer)(observers, route, request, sender, err);
}

void observers_on_request(observers_t *observers, zframe_t *route, zframe_t *frame) {
    const Record__Request *request =
        codec_unpack(&observers->scratch, &record__request__descriptor, frame_bytes(frame));
    err_t refusal;
    if (!obey(observers, route, request, gate_sender(observers->gate, frame), &refusal))
        observers_refuse(observers, route, request ? request->serial : 0, &refusal);
}
