/* The viewer's listening socket, and the names by which a browser may call it. */
#ifndef TOOLS_VIEW_LISTENER_H
#define TOOLS_VIEW_LISTENER_H

#include "common/cli.h"

enum { DEFAULT_VIEWER_PORT = 7480 };

typedef struct {
    int socket;     /* -1 if there is none */
    char host[256]; /* as given, without brackets */
    char url[300];
} listener_t;

/* --listen and --insecure. */
extern const cli_option listener_options[];

bool listener_open(listener_t *listener, const cli_args *args, err_t *err);
void listener_close(listener_t *listener);

/* Whether a request's Host header is an IP address, localhost or the listener's own name, with any
 * port. Another name may be a stranger's that was pointed here, to read the run (DNS rebinding). */
bool listener_answers_to(const listener_t *listener, const char *host);

#endif
