#include "tools/view/server.h"

#include "common/text.h"
#include "tools/view/page.h"

#include <inttypes.h>
#include <microhttpd.h>

enum { MOST_REPLY_BYTES = 8 << 20, MOST_CONNECTIONS = 64, IDLE_SECONDS = 60 };

struct server {
    struct MHD_Daemon *daemon;
    listener_t listener;
    tape_t *tape;
    char *page;
    size_t page_size;
};

static enum MHD_Result send_response(struct MHD_Connection *connection, unsigned status,
                                     const char *type, struct MHD_Response *response) {
    MHD_add_response_header(response, "Content-Type", type);
    MHD_add_response_header(response, "Cache-Control", "no-store");
    MHD_add_response_header(response, "X-Content-Type-Options", "nosniff");
    MHD_add_response_header(response, "Cross-Origin-Resource-Policy", "same-origin");
    enum MHD_Result result = MHD_queue_response(connection, status, response);
    MHD_destroy_response(response);
    return result;
}

static struct MHD_Response *lasting(const char *text, size_t size) {
    return MHD_create_response_from_buffer(size, (void *)text, MHD_RESPMEM_PERSISTENT);
}

static enum MHD_Result refuse(struct MHD_Connection *connection, unsigned status, const char *why) {
    return send_response(connection, status, "text/plain", lasting(why, strlen(why)));
}

static uint64_t number_in_query(struct MHD_Connection *connection, const char *key) {
    const char *text = MHD_lookup_connection_value(connection, MHD_GET_ARGUMENT_KIND, key);
    uint64_t number = 0;
    return text && text_to_unsigned(text, &number) ? number : 0;
}

/* /tape?edition=E&from=OFFSET. A reply of another edition starts at the start. */
static enum MHD_Result send_tape(server_t *server, struct MHD_Connection *connection) {
    uint64_t edition = number_in_query(connection, "edition");
    buffer_t copy =
        tape_copy(server->tape, &edition, number_in_query(connection, "from"), MOST_REPLY_BYTES);
    struct MHD_Response *response =
        MHD_create_response_from_buffer(copy.count, copy.items, MHD_RESPMEM_MUST_FREE);
    char text[24];
    snprintf(text, sizeof text, "%" PRIu64, edition);
    MHD_add_response_header(response, "Tape-Edition", text);
    return send_response(connection, MHD_HTTP_OK, "application/octet-stream", response);
}

static enum MHD_Result answer(void *context, struct MHD_Connection *connection, const char *path,
                              const char *method, const char *version, const char *upload,
                              size_t *upload_size, void **request) {
    (void)version, (void)upload, (void)upload_size, (void)request;
    server_t *server = context;
    const char *host = MHD_lookup_connection_value(connection, MHD_HEADER_KIND, "Host");
    if (!host || !listener_answers_to(&server->listener, host))
        return refuse(connection, MHD_HTTP_FORBIDDEN,
                      "Open the viewer by an IP address, by localhost, or by the name in its "
                      "--listen.\n");
    if (strcmp(method, "GET") != 0 && strcmp(method, "HEAD") != 0)
        return refuse(connection, MHD_HTTP_METHOD_NOT_ALLOWED, "The viewer only answers GET.\n");
    if (strcmp(path, "/tape") == 0) return send_tape(server, connection);
    if (strcmp(path, "/") != 0) return refuse(connection, MHD_HTTP_NOT_FOUND, "No such page.\n");
    return send_response(connection, MHD_HTTP_OK, "text/html; charset=utf-8",
                         lasting(server->page, server->page_size));
}

server_t *server_start(listener_t *listener, tape_t *tape, err_t *err) {
    server_t *server = NEW(server_t);
    server->listener = *listener;
    server->tape = tape;
    FILE *page = alloc_stream(&server->page, &server->page_size);
    page_write(page, NULL);
    fclose(page);

    server->daemon = MHD_start_daemon(
        MHD_USE_AUTO_INTERNAL_THREAD, 0, NULL, NULL, answer, server, MHD_OPTION_LISTEN_SOCKET,
        listener->socket, MHD_OPTION_CONNECTION_LIMIT, (unsigned)MOST_CONNECTIONS,
        MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)IDLE_SECONDS, MHD_OPTION_END);
    listener->socket = -1;
    if (server->daemon) return server;
    err_set(err, "cannot start the web server");
    server_stop(&server);
    return NULL;
}

void server_stop(server_t **handle) {
    server_t *server = *handle;
    if (!server) return;
    if (server->daemon) MHD_stop_daemon(server->daemon);
    free(server->page);
    free(server);
    *handle = NULL;
}
