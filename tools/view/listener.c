#include "tools/view/listener.h"

#include "common/text.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <errno.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <netdb.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

const cli_option listener_options[] = {
    {"listen", "HOST:PORT",
     "Where to serve. Default 127.0.0.1:7480, or a free port if that is taken. Port 0 picks one."},
    {"insecure", NULL,
     "Allow --listen beyond loopback. Nothing is encrypted, and anyone may watch the page."},
    {"advertise", "HOST[:PORT]",
     "How others reach the page, for the address that only watches. Default: as in --listen, or "
     "for 0.0.0.0 this machine's first address."},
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
                                   strcasecmp(asked.host, listener->host) == 0 ||
                                   strcasecmp(asked.host, listener->shared_host) == 0);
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

static bool is_wildcard(const char *host) {
    return !strcmp(host, "0.0.0.0") || !strcmp(host, "*") || !strcmp(host, "::");
}

/* The first IPv4 address on a network that is up. Without one, `host` stays as it is. */
static void find_own_address(char *host, socklen_t size) {
    struct ifaddrs *all;
    if (getifaddrs(&all) != 0) return;
    for (const struct ifaddrs *each = all; each; each = each->ifa_next) {
        const socket_address_t *address = (const socket_address_t *)each->ifa_addr;
        if (address && address->any.sa_family == AF_INET && each->ifa_flags & IFF_RUNNING &&
            !is_loopback(address) && inet_ntop(AF_INET, &address->v4.sin_addr, host, size))
            break;
    }
    freeifaddrs(all);
}

static void write_url(char *url, size_t size, const char *host, uint16_t port) {
    bool v6 = strchr(host, ':');
    snprintf(url, size, "http://%s%s%s:%u/", v6 ? "[" : "", host, v6 ? "]" : "", port);
}

static bool names_loopback(const char *host) {
    return !strcasecmp(host, "localhost") || !strcmp(host, "::1") || text_after(host, "127.");
}

/* `shared` has an empty host, or port 0, where --advertise does not say. */
static void name_urls(listener_t *listener, const authority_t *shared, uint16_t shared_port) {
    const char *own = is_wildcard(listener->host) ? "localhost" : listener->host;
    write_url(listener->url, sizeof listener->url, own, listener->port);
    char *host = listener->shared_host;
    snprintf(host, sizeof listener->shared_host, "%s", *shared->host ? shared->host : own);
    if (!*shared->host && is_wildcard(listener->host))
        find_own_address(host, sizeof listener->shared_host);
    write_url(listener->shared_url, sizeof listener->shared_url, host,
              shared_port ? shared_port : listener->port);
    listener->is_local = names_loopback(host);
}

static bool open_at(listener_t *listener, const char *host, uint16_t port, bool insecure,
                    err_t *err) {
    socket_address_t address = {0};
    if (!resolve(host, &address, err)) return false;
    if (!insecure && !is_loopback(&address))
        return FAIL(err, "anyone who can reach this address could read the run; listen on "
                         "127.0.0.1, or add --insecure");
    listener->socket = socket(address.any.sa_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (listener->socket < 0 || !(listener->port = bind_port(listener->socket, address, port))) {
        err_set(err, "cannot listen: %s", strerror(errno));
        listener_close(listener);
        return false;
    }
    snprintf(listener->host, sizeof listener->host, "%s", host);
    return true;
}

static bool read_port(const char *text, uint16_t *port) {
    uint64_t number = 0;
    bool sound = text_to_unsigned(text, &number) && number <= UINT16_MAX;
    *port = (uint16_t)number;
    return sound;
}

static bool open_as_asked(listener_t *listener, const cli_args *args, err_t *err) {
    const char *address = cli_text(args, "listen", NULL);
    if (!address)
        return open_at(listener, "127.0.0.1", DEFAULT_VIEWER_PORT, false, err) ||
               open_at(listener, "127.0.0.1", 0, false, err);
    authority_t wanted;
    uint16_t port;
    if (!split(address, &wanted) || !wanted.port || !read_port(wanted.port, &port))
        return FAIL(err, "--listen takes HOST:PORT, such as 127.0.0.1:8080; not '%s'", address);
    return open_at(listener, wanted.host, port, cli_has(args, "insecure"), err) ||
           FAIL_IN(err, "--listen %s", address);
}

static bool is_host_name(const char *host) {
    for (const char *at = host; *at; at++)
        if (!isalnum((unsigned char)*at) && !strchr("-_.:", *at)) return false;
    return !is_wildcard(host);
}

bool listener_open(listener_t *listener, const cli_args *args, err_t *err) {
    *listener = (listener_t){.socket = -1};
    const char *advertised = cli_text(args, "advertise", NULL);
    authority_t shared = {""};
    uint16_t shared_port = 0;
    if (advertised && (!split(advertised, &shared) || !is_host_name(shared.host) ||
                       (shared.port && !read_port(shared.port, &shared_port))))
        return FAIL(err, "--advertise takes HOST or HOST:PORT, such as lab1:8080; not '%s'",
                    advertised);
    if (!open_as_asked(listener, args, err)) return false;
    name_urls(listener, &shared, shared_port);
    return true;
}

void listener_close(listener_t *listener) {
    if (listener->socket >= 0) close(listener->socket);
    listener->socket = -1;
}
