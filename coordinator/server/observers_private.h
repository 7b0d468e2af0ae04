/* Shared by the parts of the observers' socket:
 *
 *   observers.c           the replies that wait for the run, up to its end
 *   observers_requests.c  what each request asks, and who may ask it */
#ifndef COORDINATOR_SERVER_OBSERVERS_PRIVATE_H
#define COORDINATOR_SERVER_OBSERVERS_PRIVATE_H

#include "coordinator/server/observers.h"

typedef struct {
    zframe_t *route;
    const invitee_t *invitee;
    uint64_t serial;
    bool waits;   /* its request is open */
    bool has_all; /* it was told that the run has ended */
    double heard_at;
    uint64_t stream, next; /* of its Fetch, or of the Batch that answered it */
    Record__Fetch fetch;   /* as it came */
    bool steers;           /* its request is a Steer instead */
    Record__Steer steer;
    uint64_t asked_after;
} observer_t;

struct observers {
    loop_t *loop;
    gate_t *gate;
    const backlog_t *backlog;
    steering_t *steering;
    uint64_t stream;
    bool watched; /* a Fetch has come */
    bool ended;
    char *failure; /* why the run could not start */
    double served_at;
    VEC(observer_t) known;
    arena_t scratch;
};

#define REPLY(number, CASE, field, body)                                                           \
    (&(Record__Reply){PROTOBUF_C_MESSAGE_INIT(&record__reply__descriptor), (number),               \
                      .body_case = RECORD__REPLY__BODY_##CASE, .field = (body)})

/* observers.c. False if the observer's queue is full, so that the reply is still owed. */
bool observers_send_reply(observers_t *observers, zframe_t *route, const Record__Reply *reply);
bool observers_send_status(observers_t *observers, zframe_t *route, uint64_t serial);
void observers_refuse(observers_t *observers, zframe_t *route, uint64_t serial,
                      const err_t *reason);

/* observers_requests.c */
void observers_on_request(observers_t *observers, zframe_t *route, zframe_t *frame);

#endif
