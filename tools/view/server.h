/* Serves the page at / and the tape at /tape, from a thread of its own. It only ever reads. */
#ifndef TOOLS_VIEW_SERVER_H
#define TOOLS_VIEW_SERVER_H

#include "tools/view/listener.h"
#include "tools/view/tape.h"

typedef struct server server_t;

/* Takes over the listener's socket. */
server_t *server_start(listener_t *listener, tape_t *tape, err_t *err);
void server_stop(server_t **handle);

#endif
