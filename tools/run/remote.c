#include "tools/run/remote.h"

#include "common/clock.h"
#include "common/log.h"
#include "coordinator/record/entry.h"

#include <math.h>

enum { PATIENCE_SECONDS = 10 };

void remote_close(remote_t *remote) {
    client_close(&remote->client);
    arena_clear(&remote->arena);
}

static bool open_line(remote_t *remote, err_t *err) {
    return remote->client.socket ? client_update(&remote->client, err)
                                 : client_open(&remote->client, CHANNEL_OBSERVE, err);
}

static void send_request(remote_t *remote, Record__Request *request) {
    arena_reset(&remote->arena);
    request->version = RECORD_VERSION;
    request->serial = ++remote->serial;
    link_send(remote->client.socket, NO_PREFIX, &request->base, &remote->arena);
}

static bool wait_a_moment(remote_t *remote, double deadline, err_t *err) {
    client_t *client = &remote->client;
    if (clock_seconds() >= deadline)
        return FAIL(err, "no answer from %s in %d s",
                    endpoint_address(&client->endpoint, CHANNEL_OBSERVE).text, PATIENCE_SECONDS);
    if (client_inquire(client)) log_note("%s", client->absence.text);
    return client_wait(client, MIN(deadline, clock_seconds() + 0.5), err);
}

/* Replies to earlier requests are dropped. */
static const Record__Reply *take_reply(remote_t *remote) {
    for (zframe_t *frame; (frame = link_receive(remote->client.socket, NULL));) {
        const Record__Reply *reply =
            codec_unpack(&remote->arena, &record__reply__descriptor, frame_bytes(frame));
        zframe_destroy(&frame);
        if (reply && reply->serial == remote->serial) return reply;
    }
    return NULL;
}

/* Nothing is sent before the line is up, or it might be carried out long after it has failed here.
 * A request that `waits` has for ever, while the line stays up. */
static const Record__Reply *ask(remote_t *remote, Record__Request *request, bool waits,
                                err_t *err) {
    double deadline = clock_seconds() + PATIENCE_SECONDS;
    if (!open_line(remote, err)) return NULL;
    while (!remote->client.connected)
        if (!wait_a_moment(remote, deadline, err)) return NULL;
    take_reply(remote);
    send_request(remote, request);
    const Record__Reply *reply;
    for (unsigned connection = remote->client.connections; !(reply = take_reply(remote));) {
        if (!remote->client.connected || remote->client.connections != connection) {
            err_set(err, "the coordinator went away without an answer");
            return NULL;
        }
        if (!wait_a_moment(remote, waits ? HUGE_VAL : deadline, err)) return NULL;
    }
    return reply;
}

static bool check_reply(remote_t *remote, const Record__Reply *reply,
                        Record__Reply__BodyCase expected, err_t *err) {
    remote->refused = reply && reply->body_case == RECORD__REPLY__BODY_REFUSAL;
    if (remote->refused)
        return FAIL(err, "%s",
                    strcmp(reply->refusal, REQUEST_IS_MALFORMED) ? reply->refusal : REMOTE_TOO_OLD);
    return reply &&
           (reply->body_case == expected || FAIL(err, "the coordinator's reply is malformed"));
}

const Record__Reply *remote_inject(remote_t *remote, Record__Inject *inject, err_t *err) {
    Record__Request request = RECORD__REQUEST__INIT;
    request.body_case = RECORD__REQUEST__BODY_INJECT;
    request.inject = inject;
    const Record__Reply *reply = ask(remote, &request, false, err);
    return check_reply(remote, reply, RECORD__REPLY__BODY_FIRST_ROBOT, err) ? reply : NULL;
}

static Record__Request request_of(Record__Steer *steer) {
    Record__Request request = RECORD__REQUEST__INIT;
    request.body_case = RECORD__REQUEST__BODY_STEER;
    request.steer = steer;
    return request;
}

const Record__Status *remote_steer(remote_t *remote, Record__Steer *steer, err_t *err) {
    Record__Request request = request_of(steer);
    const Record__Reply *reply = ask(remote, &request, steer->wait, err);
    return check_reply(remote, reply, RECORD__REPLY__BODY_STATUS, err) ? reply->status : NULL;
}

const Record__Roster *remote_hosts(remote_t *remote, err_t *err) {
    Record__Hosts hosts = RECORD__HOSTS__INIT;
    Record__Request request = RECORD__REQUEST__INIT;
    request.body_case = RECORD__REQUEST__BODY_HOSTS;
    request.hosts = &hosts;
    const Record__Reply *reply = ask(remote, &request, false, err);
    if (check_reply(remote, reply, RECORD__REPLY__BODY_ROSTER, err)) return reply->roster;
    if (strcmp(err->text, REMOTE_TOO_OLD) == 0)
        err_set(err, "the coordinator is of an earlier release, which keeps no roster");
    return NULL;
}

void remote_attend(remote_t *remote) {
    err_t ignored;
    if (!open_line(remote, &ignored) || !remote->client.connected) return;
    Record__Steer nothing = RECORD__STEER__INIT;
    Record__Request request = request_of(&nothing);
    take_reply(remote);
    send_request(remote, &request);
}

int remote_log_failure(const remote_t *remote, err_t *err) {
    if (remote->refused) err_wrap(err, "refused");
    return log_failure(err, EXIT_BAD_INPUT);
}
