/* The coordinator's listening sockets, and who may come in by each. */
#ifndef COORDINATOR_SERVER_GATE_H
#define COORDINATOR_SERVER_GATE_H

#include "coordinator/server/credentials.h"
#include "coordinator/server/loop.h"

typedef struct gate gate_t;

typedef struct {
    const char *address;
    const char *keys_folder; /* NULL: no security */
    bool insecure;           /* allows that beyond this machine */
    bool opens[CHANNELS];
} gate_options;

gate_t *gate_new(loop_t *loop, const gate_options *options, err_t *err);
void gate_destroy(gate_t **gate);

/* NULL if that channel is not open. */
zsock_t *gate_socket(const gate_t *gate, channel_t channel);
/* What clients connect to, with the real port if any free one was asked for. */
address_t gate_address(const gate_t *gate);
const endpoint_t *gate_endpoint(const gate_t *gate);

credentials_t *gate_credentials(gate_t *gate);
/* Whose key the frame came with. It lasts as long as the gate, and follows its invitation's fate.
 */
const invitee_t *gate_sender(const gate_t *gate, zframe_t *frame);

/* When a connection to the control socket last ended, on clock_seconds; or 0. ZeroMQ does not say
 * whose it was. */
double gate_last_disconnection(const gate_t *gate);

/* Logs a peer's fault, but only so many a second: peers must not be able to fill the log. */
__attribute__((format(printf, 2, 3))) void gate_complain(gate_t *gate, const char *format, ...);

#endif
