/* An operator's or a guest's line to a coordinator, for the command line and the viewer alike. */
#ifndef TOOLS_RUN_REMOTE_H
#define TOOLS_RUN_REMOTE_H

#include "common/client.h"
#include "proto/record.pb-c.h"

#define REMOTE_TOO_OLD "the coordinator is of an earlier release, which cannot be steered"

/* Zero it, and prepare its client for the role that its requests take. The first request opens the
 * line. */
typedef struct {
    client_t client;
    uint64_t serial;
    arena_t arena;
    bool refused; /* the latest failure is the coordinator's answer */
} remote_t;

void remote_close(remote_t *remote);

/* These wait for the reply, which holds until the next call. */
const Record__Reply *remote_inject(remote_t *remote, Record__Inject *inject, err_t *err);
const Record__Status *remote_steer(remote_t *remote, Record__Steer *steer, err_t *err);
const Record__Roster *remote_hosts(remote_t *remote, err_t *err);
/* Tells a swarm that lingers that an operator is still there, if the line is up. It never waits. */
void remote_attend(remote_t *remote);

/* For a command that ends with such a failure. Returns the exit status. */
int remote_log_failure(const remote_t *remote, err_t *err);

#endif
