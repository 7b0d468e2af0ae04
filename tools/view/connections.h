/* The connections to a web server, which always leave room for one more.
 *
 * Past a limit, each newcomer closes the connection that has gone longest without a request, and
 * one that has shown the token goes last. Browsers open another when they next need it. So no
 * number of watchers keeps anyone out, and addresses play no part: a class may share one. */
#ifndef TOOLS_VIEW_CONNECTIONS_H
#define TOOLS_VIEW_CONNECTIONS_H

#include <microhttpd.h>
#include <stdbool.h>
#include <sys/queue.h>

typedef TAILQ_HEAD(connection_queue, connection) connection_queue;

typedef struct {
    connection_queue watchers, presenters; /* by their latest requests, the earliest first */
    unsigned count, most;
} connections_t;

/* The limit is as high as that on open files allows. */
void connections_init(connections_t *connections);

/* For MHD_OPTION_CONNECTION_LIMIT. It is higher, as a connection takes a moment to close. */
unsigned connections_hard_limit(const connections_t *connections);
/* For MHD_OPTION_NOTIFY_CONNECTION, with the connections as its context. */
void connections_notify(void *context, struct MHD_Connection *handle, void **slot,
                        enum MHD_ConnectionNotificationCode news);

void connections_note_request(connections_t *connections, struct MHD_Connection *handle,
                              bool has_token);

#endif
