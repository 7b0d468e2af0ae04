#include "tools/view/server.h"

#include "common/keys.h"
#include "common/log.h"
#include "common/text.h"
#include "common/vec.h"
#include "tools/report.h"
#include "tools/view/connections.h"
#include "tools/view/page.h"

#include <inttypes.h>
#include <microhttpd.h>
#include <poll.h>

enum { IDLE_SECONDS = 60, TOKEN_DIGITS = 32, SHARED_REPLY_BYTES = 16 << 20 };

typedef struct {
    route_t route;
    void *context;
} served_t;

struct server {
    struct MHD_Daemon *daemon;
    listener_t listener;
    connections_t connections;
    bool threaded;
    char token[TOKEN_DIGITS + 1]; /* empty if there is none */
    VEC(served_t) routes;
    char *page;
    size_t page_size;
};

/* A request whose body is still coming. One that is refused is read to its end and not kept, since
 * a browser that is cut off would not show why. */
typedef struct {
    call_t call;
    const served_t *served;
    VEC(uint8_t) body;
} pending_t;

static void respond(call_t *call, unsigned status, const char *type,
                    struct MHD_Response *response) {
    call->status = status;
    call->response = response;
    call_add_header(call, "Content-Type", type);
}

static void respond_json(call_t *call, unsigned status, json_t *value) {
    char *text = json_dumps(value, JSON_COMPACT | JSON_REAL_PRECISION(8));
    json_decref(value);
    respond(call, status, "application/json",
            MHD_create_response_from_buffer(strlen(text), text, MHD_RESPMEM_MUST_FREE));
}

static void refuse(call_t *call, unsigned status, const char *why, const char *field) {
    respond_json(call, status, json_pack("{so ss*}", "error", json_of_text(why), "field", field));
}

void call_refuse(call_t *call, const char *why, const char *field) {
    refuse(call, MHD_HTTP_BAD_REQUEST, why, field);
}

void call_reply(call_t *call, json_t *value) {
    respond_json(call, MHD_HTTP_OK, value);
}

void call_reply_bytes(call_t *call, void *bytes, size_t size) {
    respond(call, MHD_HTTP_OK, "application/octet-stream",
            MHD_create_response_from_buffer(size, bytes, MHD_RESPMEM_MUST_FREE));
}

void call_reply_file(call_t *call, int file, uint64_t size, const char *name) {
    respond(call, MHD_HTTP_OK, "application/octet-stream",
            MHD_create_response_from_fd64(size, file));
    char *disposition = alloc_printf("attachment; filename=\"%s\"", name);
    call_add_header(call, "Content-Disposition", disposition);
    free(disposition);
}

void call_add_header(call_t *call, const char *name, const char *value) {
    MHD_add_response_header(call->response, name, value);
}

const char *call_text(const call_t *call, const char *key) {
    const char *text = MHD_lookup_connection_value(call->connection, MHD_GET_ARGUMENT_KIND, key);
    return text ? text : "";
}

uint64_t call_number(const call_t *call, const char *key) {
    uint64_t number = 0;
    return text_to_unsigned(call_text(call, key), &number) ? number : 0;
}

json_t *call_json(call_t *call) {
    json_t *value = json_loadb((const char *)call->body.data, call->body.size, 0, NULL);
    if (json_is_object(value)) return value;
    json_decref(value);
    call_refuse(call, "the request is not a JSON object", NULL);
    return NULL;
}

static const char *header_of(const call_t *call, const char *name) {
    return MHD_lookup_connection_value(call->connection, MHD_HEADER_KIND, name);
}

/* How long this takes tells nothing of how much was right. */
static bool is_token(const server_t *server, const char *authorization) {
    const char *given = authorization ? text_after(authorization, "token ") : NULL;
    if (!*server->token || !given || strlen(given) != TOKEN_DIGITS) return false;
    volatile int difference = 0;
    for (size_t i = 0; i < TOKEN_DIGITS; i++) difference |= given[i] ^ server->token[i];
    return !difference;
}

static bool is_own_origin(const char *origin, const char *host) {
    const char *authority = origin ? text_after(origin, "http://") : host;
    return authority && strcmp(authority, host) == 0;
}

static const served_t *find_route(const server_t *server, const char *path) {
    FOR_EACH (served, &server->routes)
        if (strcmp(served->route.path, path) == 0) return served;
    return NULL;
}

/* Returns NULL after refusing the call. */
static const served_t *let_in(const server_t *server, call_t *call, const char *path,
                              const char *method) {
    const char *host = header_of(call, "Host");
    const served_t *served = find_route(server, path);
    bool reads = strcmp(method, "GET") == 0 || strcmp(method, "HEAD") == 0;
    call->has_token = is_token(server, header_of(call, "Authorization"));
    if (!host || !listener_answers_to(&server->listener, host)) {
        refuse(call, MHD_HTTP_FORBIDDEN,
               "open the page by an IP address, by localhost, or by the name in --listen or "
               "--advertise",
               NULL);
    } else if (!is_own_origin(header_of(call, "Origin"), host)) {
        refuse(call, MHD_HTTP_FORBIDDEN, "requests from other sites are refused", NULL);
    } else if (!served) {
        refuse(call, MHD_HTTP_NOT_FOUND, "there is no such page", NULL);
    } else if (served->route.most_bytes ? strcmp(method, "POST") != 0 : !reads) {
        refuse(call, MHD_HTTP_METHOD_NOT_ALLOWED, "that page takes another method", NULL);
    } else if (!reads && !call->has_token) {
        refuse(call, MHD_HTTP_FORBIDDEN,
               "this needs the token in the address that the server printed", NULL);
    }
    return call->response ? NULL : served;
}

static void take_body(pending_t *pending, const char *bytes, size_t size) {
    if (!pending->served) return;
    size_t most = pending->served->route.most_bytes;
    if (size <= most - pending->body.count) {
        VEC_APPEND(&pending->body, bytes, size);
        return;
    }
    err_t why;
    err_set(&why, "it is too large: the limit is %zu KiB", most >> 10);
    refuse(&pending->call, 413, why.text, NULL); /* The library has renamed this status. */
    pending->served = NULL;
}

static enum MHD_Result send_response(const server_t *server, call_t *call) {
    call_add_header(call, "Cache-Control", "no-store");
    call_add_header(call, "X-Content-Type-Options", "nosniff");
    call_add_header(call, "Cross-Origin-Resource-Policy", "same-origin");
    call_add_header(call, "Referrer-Policy", "same-origin");
    if (*server->token) { /* A page that only watches may be embedded in slides. */
        call_add_header(call, "Content-Security-Policy", "frame-ancestors 'none'");
        call_add_header(call, "X-Frame-Options", "DENY");
    }
    return MHD_queue_response(call->connection, call->status, call->response);
}

/* It is called for the head of a request, for each part of its body, and at its end. */
static enum MHD_Result on_request(void *context, struct MHD_Connection *connection,
                                  const char *path, const char *method, const char *version,
                                  const char *part, size_t *part_size, void **request) {
    (void)version;
    server_t *server = context;
    pending_t *pending = *request;
    if (!pending) {
        *request = pending = NEW(pending_t);
        pending->call.connection = connection;
        pending->call.listener = &server->listener;
        pending->served = let_in(server, &pending->call, path, method);
        connections_note_request(&server->connections, connection, pending->call.has_token);
        return MHD_YES;
    }
    if (*part_size) {
        take_body(pending, part, *part_size);
        *part_size = 0;
        return MHD_YES;
    }
    pending->call.body = (bytes_t){pending->body.items, pending->body.count};
    pending->call.fair_bytes = SHARED_REPLY_BYTES / MAX(server->connections.count, 2);
    if (pending->served) pending->served->route.answer(pending->served->context, &pending->call);
    return send_response(server, &pending->call);
}

static void on_request_end(void *context, struct MHD_Connection *connection, void **request,
                           enum MHD_RequestTerminationCode why) {
    (void)context, (void)connection, (void)why;
    pending_t *pending = *request;
    if (!pending) return;
    if (pending->call.response) MHD_destroy_response(pending->call.response);
    VEC_FREE(&pending->body);
    free(pending);
    *request = NULL;
}

static void send_page(void *context, call_t *call) {
    server_t *server = context;
    respond(
        call, MHD_HTTP_OK, "text/html; charset=utf-8",
        MHD_create_response_from_buffer(server->page_size, server->page, MHD_RESPMEM_PERSISTENT));
}

server_t *server_new(bool with_token, bool threaded) {
    server_t *server = NEW(server_t);
    server->threaded = threaded;
    uint64_t secret[2];
    secret_draw(secret, sizeof secret);
    if (with_token)
        snprintf(server->token, sizeof server->token, "%016" PRIx64 "%016" PRIx64, secret[0],
                 secret[1]);
    FILE *page = alloc_stream(&server->page, &server->page_size);
    page_write(page, NULL);
    fclose(page);
    server_add_routes(server, (route_t[]){{"/", send_page}, {0}}, server);
    return server;
}

void server_destroy(server_t **handle) {
    server_t *server = *handle;
    if (!server) return;
    if (server->daemon) MHD_stop_daemon(server->daemon);
    VEC_FREE(&server->routes);
    free(server->page);
    free(server);
    *handle = NULL;
}

void server_add_routes(server_t *server, const route_t *routes, void *context) {
    for (; routes->path; routes++) VEC_PUSH(&server->routes, (served_t){*routes, context});
}

bool server_start(server_t *server, listener_t *listener, const char *what, err_t *err) {
    server->listener = *listener;
    connections_init(&server->connections);
    server->daemon = MHD_start_daemon(
        server->threaded ? MHD_USE_AUTO_INTERNAL_THREAD : MHD_USE_EPOLL, 0, NULL, NULL, on_request,
        server, MHD_OPTION_LISTEN_SOCKET, listener->socket, MHD_OPTION_CONNECTION_LIMIT,
        connections_hard_limit(&server->connections), MHD_OPTION_NOTIFY_CONNECTION,
        connections_notify, &server->connections, MHD_OPTION_CONNECTION_TIMEOUT,
        (unsigned)IDLE_SECONDS, MHD_OPTION_NOTIFY_COMPLETED, on_request_end, NULL, MHD_OPTION_END);
    listener->socket = -1;
    if (!server->daemon) return FAIL(err, "cannot start the web server");
    log_note("the %s is at %s%s%s (Ctrl-C stops it)", what, listener->url,
             *server->token ? "?token=" : "", server->token);
    if (*server->token || strcmp(listener->url, listener->shared_url) != 0)
        log_note("to let others %s, give them %s",
                 listener->is_local ? "on this machine watch" : "watch", listener->shared_url);
    return true;
}

void server_turn(server_t *server, int milliseconds) {
    if (server->threaded) {
        poll(NULL, 0, milliseconds);
        return;
    }
    MHD_UNSIGNED_LONG_LONG due;
    if (MHD_get_timeout(server->daemon, &due) == MHD_YES && due < (unsigned)milliseconds)
        milliseconds = (int)due;
    int events = MHD_get_daemon_info(server->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd;
    poll(&(struct pollfd){events, POLLIN}, 1, milliseconds);
    MHD_run(server->daemon);
}
