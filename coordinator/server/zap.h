/* Checks clients' keys, as ZeroMQ's authentication handler (RFC 27). czmq's zauth would let any
 * known key into every socket; here the robots' key does not open the observers' socket. */
#ifndef COORDINATOR_SERVER_ZAP_H
#define COORDINATOR_SERVER_ZAP_H

#include "common/link.h"
#include "coordinator/server/credentials.h"

/* At most one in a process. A socket's ZAP domain is the name of the role that it is for. */
zsock_t *zap_open(err_t *err);

/* Answers one request. The client's key, as text, becomes its frames' User-Id. Fails if it was
 * refused. */
bool zap_answer(zsock_t *zap, credentials_t *credentials, err_t *refusal);

#endif
