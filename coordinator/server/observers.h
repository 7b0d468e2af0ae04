/* The observers' and operators' socket; proto/record.proto gives its protocol. Nothing that a mere
 * observer does or fails to do can hold up a round. */
#ifndef COORDINATOR_SERVER_OBSERVERS_H
#define COORDINATOR_SERVER_OBSERVERS_H

#include "coordinator/server/backlog.h"
#include "coordinator/server/steering.h"

typedef struct observers observers_t;

/* Until the backlog has its header there is no run to show, and Fetches wait. */
observers_t *observers_new(loop_t *loop, gate_t *gate, const backlog_t *backlog,
                           steering_t *steering);
void observers_destroy(observers_t **handle);

/* Sends what is new to those who wait for it. Call it as entries are added. */
void observers_serve(observers_t *observers);

bool observers_await_first(observers_t *observers, err_t *err);

/* After the last entry: serves those who keep up, for as long as they do, and leaves the rest of
 * the run on its way to the others. */
void observers_finish(observers_t *observers);
/* In its place, for a run that never had a header: tells those who wait why. */
void observers_fail(observers_t *observers, const err_t *cause);

#endif
