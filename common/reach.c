#include "common/reach.h"

#include "common/alloc.h"
#include "common/text.h"

#include <errno.h>
#include <netdb.h>
#include <stddef.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/un.h>
#include <unistd.h>

enum { SPOKE, HUNG_UP = -1, SILENT = -2 }; /* or else the errno of connect */

static int knock(const struct sockaddr *address, socklen_t size) {
    static const struct timeval patience = {.tv_sec = 1};
    int probe = socket(address->sa_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (probe < 0) return errno;
    setsockopt(probe, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
    setsockopt(probe, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    int outcome = connect(probe, address, size) == 0 ? SPOKE : errno;
    char first;
    ssize_t got = outcome == SPOKE ? recv(probe, &first, 1, 0) : 1;
    if (got <= 0) outcome = got < 0 && errno != ECONNRESET ? SILENT : HUNG_UP;
    close(probe);
    return outcome;
}

static reach_t explain(int outcome, const char *door, err_t *cause) {
    if (outcome == SPOKE) return REACH_SPEAKS;
    if (outcome == SILENT) {
        err_set(cause, "%s takes the connection, and says nothing", door);
    } else if (outcome == HUNG_UP) {
        err_set(cause, "%s hangs up at once, as a forwarder does with nothing behind it", door);
    } else if (outcome == ECONNREFUSED || outcome == ENOENT) {
        err_set(cause, "nothing listens on %s", door);
    } else if (outcome == EINPROGRESS) {
        err_set(cause, "%s does not answer; is a firewall in the way?", door);
    } else {
        err_set(cause, "cannot reach %s: %s", door, strerror(outcome));
    }
    return outcome == SILENT ? REACH_SILENT : REACH_ABSENT;
}

static reach_t try_path(const char *path, err_t *cause) {
    struct sockaddr_un name = {.sun_family = AF_UNIX};
    size_t length = strnlen(path, sizeof name.sun_path - 1);
    memcpy(name.sun_path, path, length);
    if (*path == '@') name.sun_path[0] = '\0';
    socklen_t size = (socklen_t)(offsetof(struct sockaddr_un, sun_path) + length);
    return explain(knock((struct sockaddr *)&name, size), path, cause);
}

/* Returns getaddrinfo's code. */
static int look_up(const endpoint_t *endpoint, channel_t channel, int family,
                   struct addrinfo **found) {
    const char *host = endpoint->place + (endpoint->place[0] == '[');
    char *name = alloc_printf("%.*s", (int)strcspn(host, "]"), host), port[16];
    snprintf(port, sizeof port, "%u", endpoint->port + channel);
    int code = getaddrinfo(
        name, port, &(struct addrinfo){.ai_family = family, .ai_socktype = SOCK_STREAM}, found);
    free(name);
    return code;
}

static bool has_only_ipv6(const endpoint_t *endpoint) {
    struct addrinfo *found;
    if (look_up(endpoint, CHANNEL_CONTROL, AF_UNSPEC, &found) != 0) return false;
    bool only = true;
    for (const struct addrinfo *each = found; each; each = each->ai_next)
        only &= each->ai_family == AF_INET6;
    freeaddrinfo(found);
    return only;
}

void reach_choose_family(endpoint_t *endpoint) {
    if (endpoint->tcp && !endpoint->ipv6) endpoint->ipv6 = has_only_ipv6(endpoint);
}

static reach_t explain_name(const endpoint_t *endpoint, int code, err_t *cause) {
    if (!endpoint->ipv6 && has_only_ipv6(endpoint)) {
        err_set(cause, "the name %s now resolves only to IPv6; start this program again",
                endpoint->place);
    } else {
        err_set(cause, "the name %s does not resolve (%s)", endpoint->place, gai_strerror(code));
    }
    return REACH_ABSENT;
}

static reach_t try_port(const endpoint_t *endpoint, channel_t channel, err_t *cause) {
    struct addrinfo *found;
    int code = look_up(endpoint, channel, endpoint->ipv6 ? AF_INET6 : AF_INET, &found);
    if (code != 0) return explain_name(endpoint, code, cause);
    char door[64];
    snprintf(door, sizeof door, "%sport %u", channel == CHANNEL_OBSERVE ? "the observers' " : "",
             endpoint->port + channel);
    reach_t reach = explain(knock(found->ai_addr, found->ai_addrlen), door, cause);
    freeaddrinfo(found);
    if (reach == REACH_ABSENT && endpoint->ipv6 && endpoint->place[0] != '[')
        err_set(cause,
                "%s; the name %s resolves only to IPv6, which needs --listen 'tcp://[::]:%u'",
                cause->text, endpoint->place, endpoint->port);
    return reach;
}

reach_t reach_try(const endpoint_t *endpoint, channel_t channel, err_t *cause) {
    if (endpoint->tcp) return try_port(endpoint, channel, cause);
    return try_path(text_after(endpoint_address(endpoint, channel).text, "ipc://"), cause);
}
