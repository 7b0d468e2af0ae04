#include "tools/view/connections.h"

#include "common/alloc.h"
#include "common/process.h"

enum { MOST_CONNECTIONS = 512, FEWEST_CONNECTIONS = 16 };
/* A connection has a socket and may be sending a file, and as many again may be closing. */
enum { FILES_FOR_A_CONNECTION = 3 };

typedef struct connection {
    TAILQ_ENTRY(connection) place;
    connection_queue *queue; /* NULL once it is closing */
    int socket;
} connection_t;

void connections_init(connections_t *connections) {
    *connections = (connections_t){.most = MOST_CONNECTIONS};
    TAILQ_INIT(&connections->watchers);
    TAILQ_INIT(&connections->presenters);
    err_t ignored;
    while (connections->most > FEWEST_CONNECTIONS &&
           !process_make_room_for_connections((uint64_t)FILES_FOR_A_CONNECTION * connections->most,
                                              &ignored))
        connections->most /= 2;
}

unsigned connections_hard_limit(const connections_t *connections) {
    return 2 * connections->most;
}

static void enqueue(connections_t *connections, connection_t *connection, connection_queue *queue) {
    TAILQ_INSERT_TAIL(queue, connection, place);
    connection->queue = queue;
    connections->count++;
}

static void dequeue(connections_t *connections, connection_t *connection) {
    TAILQ_REMOVE(connection->queue, connection, place);
    connection->queue = NULL;
    connections->count--;
}

/* The library finds the socket dead, and closes it. */
static void make_room(connections_t *connections) {
    connection_t *idlest = TAILQ_FIRST(&connections->watchers);
    if (!idlest) idlest = TAILQ_FIRST(&connections->presenters);
    shutdown(idlest->socket, SHUT_RDWR);
    dequeue(connections, idlest);
}

void connections_notify(void *context, struct MHD_Connection *handle, void **slot,
                        enum MHD_ConnectionNotificationCode news) {
    connections_t *connections = context;
    connection_t *connection = *slot;
    if (news == MHD_CONNECTION_NOTIFY_CLOSED) {
        if (connection->queue) dequeue(connections, connection);
        free(connection);
        return;
    }
    if (connections->count == connections->most) make_room(connections);
    *slot = connection = NEW(connection_t);
    connection->socket =
        MHD_get_connection_info(handle, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    enqueue(connections, connection, &connections->watchers);
}

void connections_note_request(connections_t *connections, struct MHD_Connection *handle,
                              bool has_token) {
    connection_t *connection =
        MHD_get_connection_info(handle, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
    connection_queue *queue = connection->queue;
    if (!queue) return;
    dequeue(connections, connection);
    enqueue(connections, connection, has_token ? &connections->presenters : queue);
}
