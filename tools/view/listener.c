#include "tools/view/listener.h"

#include "common/text.h"

#include <arpa/inet.h>
#include <errno.h>
#include <netdb.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

const cli_option listener_options[] = {
    {"listen", "HOST:PORT",
     "Where to serve. Default 127.0.0.1:7480, or a free port if that is taken. Port 0 picks one."},
    {"insecure", NULL,
     "Allow --listen beyond loopback. Nothing is encrypted, and anyone may watch the page."},
    {0},
};

typedef struct {
    char host[256];
    const char *port; /* NULL if there is none */
} authority_t;

/* HOST, HOST:PORT, [IPv6] or [IPv6]:PORT. */
static bool split(const char *text, authority_t *authority) {
    bool bracketed = *text == '[';
    const char *host = text + bracketed;
    size_t length = strcspn(host, bracketed ? "]" : ":");
    if (!length || length >= sizeof authority->host || (bracketed && !host[length])) return false;
    snprintf(authority->host, sizeof authority->host, "%.*s", (int)length, host);
    const char *rest = host + length + bracketed;
    authority->port = *rest == ':' ? rest + 1 : NULL;
    return authority->port || !*rest;
}

bool listener_answers_to(const listener_t *listener, const char *host) {
    authority_t asked;
    struct in6_addr address;
    return split(host, &asked) && (inet_pton(AF_INET, asked.host, &address) == 1 ||
                                   inet_pton(AF_INET6, asked.host, &address) == 1 ||
                                   strcasecmp(asked.host, "localhost") == 0 ||
                                   strcasecmp(asked.host, listener->host) == 0);
}

typedef union {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
} socket_address_t;

static bool is_loopback(const socket_address_t *address) {
    if (address->any.sa_family == AF_INET6) return IN6_IS_ADDR_LOOPBACK(&address->v6.sin6_addr);
    return ntohl(address->v4.sin_addr.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
}

static bool resolve(const char *host, socket_address_t *address, err_t *err) {
    if (strcmp(host, "*") == 0) host = "0.0.0.0";
    if (strcmp(host, "localhost") == 0) host = "127.0.0.1";
    struct addrinfo *found;
    int failure = getaddrinfo(host, NULL, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &found);
    if (failure) return FAIL(err, "%s", gai_strerror(failure));
    memcpy(address, found->ai_addr, found->ai_addrlen);
    freeaddrinfo(found);
    return true;
}

/* Returns the port, or 0. The two families keep it at the same offset. */
static uint16_t bind_port(int socket, socket_address_t address, uint16_t port) {
    socklen_t size = address.any.sa_family == AF_INET6 ? sizeof address.v6 : sizeof address.v4;
    address.v4.sin_port = htons(port);
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int));
    bool listens = bind(socket, &address.any, size) == 0 && listen(socket, SOMAXCONN) == 0 &&
                   getsockname(socket, &address.any, &size) == 0;
    return listens ? ntohs(address.v4.sin_port) : 0;
}

static void name_url(listener_t *listener, uint16_t port) {
    const char *host = listener->host;
    if (!strcmp(host, "0.0.0.0") || !strcmp(host, "*") || !strcmp(host, "::")) host = "localhost";
    bool v6 = strchr(host, ':');
    snprintf(listener->url, sizeof listener->url, "http://%s%s%s:%u/", v6 ? "[" : "", host,
             v6 ? "]" : "", port);
}

static bool open_at(listener_t *listener, const char *host, uint16_t port, bool insecure,
                    err_t *err) {
    socket_address_t address = {0};
    if (!resolve(host, &address, err)) return false;
    if (!insecure && !is_loopback(&address))
        return FAIL(err, "anyone who can reach this address could read the run; listen on "
                         "127.0.0.1, or add --insecure");
    listener->socket = socket(address.any.sa_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (listener->socket < 0 || !(port = bind_port(listener->socket, address, port))) {
        err_set(err, "cannot listen: %s", strerror(errno));
        listener_close(listener);
        return false;
    }
    snprintf(listener->host, sizeof listener->host, "%s", host);
    name_url(listener, port);
    return true;
}

bool listener_open(listener_t *listener, const cli_args *args, err_t *err) {
    const char *address = cli_text(args, "listen", NULL);
    *listener = (listener_t){.socket = -1};
    if (!address)
        return open_at(listener, "127.0.0.1", DEFAULT_VIEWER_PORT, false, err) ||
               open_at(listener, "127.0.0.1", 0, false, err);
    authority_t wanted;
    uint64_t port = 0;
    if (!split(address, &wanted) || !wanted.port || !text_to_unsigned(wanted.port, &port) ||
        port > UINT16_MAX)
        return FAIL(err, "--listen takes HOST:PORT, such as 127.0.0.1:8080; not '%s'", address);
    return open_at(listener, wanted.host, (uint16_t)port, cli_has(args, "insecure"), err) ||
           FAIL_IN(err, "--listen %s", address);
}

void listener_close(listener_t *listener) {
    if (listener->socket >= 0) close(listener->socket);
    listener->socket = -1;
}
