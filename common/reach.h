/* Why a coordinator's port does not answer. ZeroMQ retries in silence whatever the cause, so this
 * looks for itself, with a plain connection. robot/python/disperse/reach.py does the same. */
#ifndef COMMON_REACH_H
#define COMMON_REACH_H

#include "common/endpoint.h"

typedef enum {
    REACH_SPEAKS, /* when it is connected to, as a coordinator does */
    REACH_SILENT, /* it takes the connection, as a coordinator that is suspended does */
    REACH_ABSENT  /* which includes a forwarder with nothing behind it */
} reach_t;

/* `cause` explains all but the first. It may block for a second, and a name's look-up. */
reach_t reach_try(const endpoint_t *endpoint, channel_t channel, err_t *cause);

/* Sets `ipv6` if the host is a name with no other kind of address. */
void reach_choose_family(endpoint_t *endpoint);

#endif
