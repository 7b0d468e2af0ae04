/* The viewer's web server: the page at /, and the routes that its owner adds.
 *
 * Anyone who can connect may GET. A POST needs the token, which only the printed address has, in a
 * header that no other site can set; and no request may come from another site at all. */
#ifndef TOOLS_VIEW_SERVER_H
#define TOOLS_VIEW_SERVER_H

#include "common/codec.h"
#include "tools/view/listener.h"

#include <jansson.h>

typedef struct server server_t;

/* A request that has come whole, and has been let in. A route replies to it once. */
typedef struct {
    struct MHD_Connection *connection;
    const listener_t *listener;
    bool has_token;
    size_t fair_bytes; /* for a reply that can come in parts: a browser that stalls keeps it here */
    bytes_t body;
    struct MHD_Response *response;
    unsigned status;
} call_t;

typedef struct {
    const char *path;
    void (*answer)(void *context, call_t *call);
    size_t most_bytes; /* of a POST's body; 0 for a GET */
} route_t;

/* With a token, the routes are called from server_turn. A server without one can change nothing,
 * and may be `threaded`: it then answers by itself, while its owner blocks elsewhere. */
server_t *server_new(bool with_token, bool threaded);
void server_destroy(server_t **handle);
/* The list ends with {0}. Of two routes for one path, the first counts. */
void server_add_routes(server_t *server, const route_t *routes, void *context);
/* Takes over the listener's socket, and prints the address as that of `what`, and the one that
 * only watches. */
bool server_start(server_t *server, listener_t *listener, const char *what, err_t *err);
/* Waits this long at most for requests, and answers those that have come. */
void server_turn(server_t *server, int milliseconds);

/* From the query; "" or 0 where it is missing. */
const char *call_text(const call_t *call, const char *key);
uint64_t call_number(const call_t *call, const char *key);
/* The body's JSON object, to release. If there is none, the call has been refused. */
json_t *call_json(call_t *call);

/* These take over the value, the bytes and the file. */
void call_reply(call_t *call, json_t *value);
void call_reply_bytes(call_t *call, void *bytes, size_t size);
void call_reply_file(call_t *call, int file, uint64_t size, const char *name);
void call_add_header(call_t *call, const char *name, const char *value);
/* `field` is the key at fault in the request, or NULL. */
void call_refuse(call_t *call, const char *why, const char *field);

#endif
