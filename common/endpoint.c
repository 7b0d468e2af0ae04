#include "common/endpoint.h"

#include "common/text.h"

#include <arpa/inet.h>
#include <string.h>

/* A socket's path holds 107 bytes, and the longest suffix takes 8. */
enum { LONGEST_IPC_PATH = 99, HIGHEST_PORT = UINT16_MAX - (CHANNELS - 1) };

static bool parse_ipc(endpoint_t *endpoint, const char *path, err_t *err) {
    if (!*path || strlen(path) > LONGEST_IPC_PATH)
        return FAIL(err, "an ipc path takes 1 to %d bytes", LONGEST_IPC_PATH);
    snprintf(endpoint->place, sizeof endpoint->place, "%s", path);
    return true;
}

static bool parse_tcp(endpoint_t *endpoint, const char *text, bool listening, err_t *err) {
    const char *colon = strrchr(text, ':');
    if (!colon || colon == text || strchr(text, '/') ||
        (size_t)(colon - text) >= sizeof endpoint->place)
        return FAIL(err, "an address is tcp://HOST:PORT or ipc://PATH");
    uint64_t port = 0;
    bool valid = strcmp(colon, ":*") == 0 || text_to_unsigned(colon + 1, &port);
    if (!valid || port > HIGHEST_PORT || (!port && !listening))
        return FAIL(err, "the port must be from 1 to %d", HIGHEST_PORT);

    *endpoint = (endpoint_t){.tcp = true, .ipv6 = *text == '[', .port = (unsigned)port};
    snprintf(endpoint->place, sizeof endpoint->place, "%.*s", (int)(colon - text), text);
    if (strcmp(endpoint->place, "localhost") == 0) /* ZeroMQ cannot bind to the name. */
        snprintf(endpoint->place, sizeof endpoint->place, "127.0.0.1");
    if (!listening && strcmp(endpoint->place, "*") == 0)
        return FAIL(err, "* is for listening; give the coordinator's host");
    return true;
}

bool endpoint_parse(endpoint_t *endpoint, const char *text, bool listening, err_t *err) {
    *endpoint = (endpoint_t){0};
    const char *path = text_after(text, "ipc://"), *host = text_after(text, "tcp://");
    if (path ? parse_ipc(endpoint, path, err)
             : parse_tcp(endpoint, host ? host : text, listening, err))
        return true;
    return FAIL_IN(err, "'%s'", text);
}

address_t endpoint_address(const endpoint_t *endpoint, channel_t channel) {
    static const char *const suffixes[CHANNELS] = {"", ".publish", ".listen", ".observe"};
    address_t address;
    if (endpoint->tcp) {
        snprintf(address.text, sizeof address.text, "tcp://%s:%u", endpoint->place,
                 endpoint->port + channel);
    } else {
        snprintf(address.text, sizeof address.text, "ipc://%s%s", endpoint->place,
                 suffixes[channel]);
    }
    return address;
}

bool endpoint_is_local(const endpoint_t *endpoint) {
    struct in_addr ipv4;
    if (!endpoint->tcp || strcmp(endpoint->place, "[::1]") == 0) return true;
    return inet_pton(AF_INET, endpoint->place, &ipv4) == 1 &&
           ntohl(ipv4.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
}
