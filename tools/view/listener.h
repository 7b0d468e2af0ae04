/* The viewer's listening socket, and the names by which a browser may call it. */
#ifndef TOOLS_VIEW_LISTENER_H
#define TOOLS_VIEW_LISTENER_H

#include "common/cli.h"

enum { DEFAULT_VIEWER_PORT = 7480 };

typedef struct {
    int socket; /* -1 if there is none */
    uint16_t port;
    /* Without brackets: as in --listen, and as others call it. */
    char host[256], shared_host[256];
    char url[300], shared_url[300];
    bool is_local; /* the shared address is of no use on another machine */
} listener_t;

/* --listen, --insecure and --advertise. */
extern const cli_option listener_options[];

bool listener_open(listener_t *listener, const cli_args *args, err_t *err);
void listener_close(listener_t *listener);

/* Whether a request's Host header is an IP address, localhost or a name of the listener's, with any
 * port. Another name may be a stranger's that was pointed here, to read the run (DNS rebinding). */
bool listener_answers_to(const listener_t *listener, const char *host);

#endif
