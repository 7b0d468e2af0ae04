/* libzmq's socket options. */
#include "tests/simulation/kernel/trace.h"
#include "tests/simulation/network/socket.h"

enum { ZAP_ENFORCE_DOMAIN = 93 };

/* The simulation has its own times and limits in place of these. */
static bool is_ignored(int option) {
    static const int ignored[] = {
        ZMQ_SNDTIMEO,          ZMQ_RCVTIMEO,           ZMQ_IPV6,
        ZMQ_BACKLOG,           ZMQ_MAXMSGSIZE,         ZMQ_CONNECT_TIMEOUT,
        ZMQ_TCP_KEEPALIVE,     ZMQ_TCP_KEEPALIVE_IDLE, ZMQ_TCP_KEEPALIVE_INTVL,
        ZMQ_TCP_KEEPALIVE_CNT, ZMQ_TCP_MAXRT,          ZMQ_CURVE_SERVER,
        ZAP_ENFORCE_DOMAIN};
    for (size_t i = 0; i < COUNT_OF(ignored); i++)
        if (ignored[i] == option) return true;
    return false;
}

static bool store(socket_options *options, int option, const void *value, size_t size) {
#define FIELD(name) &options->name, sizeof options->name
    const struct {
        int option;
        void *field;
        size_t size;
    } fields[] = {{ZMQ_SNDHWM, FIELD(send_limit)},
                  {ZMQ_RCVHWM, FIELD(receive_limit)},
                  {ZMQ_LINGER, FIELD(linger)},
                  {ZMQ_RECONNECT_IVL_MAX, FIELD(longest_back_off)},
                  {ZMQ_ROUTER_MANDATORY, FIELD(mandatory)},
                  {ZMQ_CURVE_PUBLICKEY, FIELD(public_key)},
                  {ZMQ_CURVE_SECRETKEY, FIELD(secret_key)},
                  {ZMQ_CURVE_SERVERKEY, FIELD(server_key)},
                  {ZMQ_ZAP_DOMAIN, FIELD(zap_domain) - 1}};
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        if (fields[i].option != option || size > fields[i].size) continue;
        memcpy(fields[i].field, value, size);
        return true;
    }
    return false;
}

int zmq_setsockopt(void *handle, int option, const void *value, size_t size) {
    socket_t *socket = handle;
    socket->options.curve |= option == ZMQ_CURVE_SECRETKEY;
    if (option == ZMQ_SUBSCRIBE) {
        socket_subscribe(socket, value, size);
    } else if (!store(&socket->options, option, value, size) && !is_ignored(option)) {
        trace_fail("the socket option %d is not simulated", option);
    }
    return 0;
}

static int read_option(socket_t *socket, int option) {
    switch (option) {
    case ZMQ_TYPE:
        return socket->type;
    case ZMQ_FD:
        return socket->descriptor;
    case ZMQ_RCVMORE:
        return socket->receiving != NULL;
    case ZMQ_EVENTS:
        return socket_is_readable(socket) ? ZMQ_POLLIN : 0;
    default:
        trace_fail("reading the socket option %d is not simulated", option);
    }
}

int zmq_getsockopt(void *handle, int option, void *value, size_t *size) {
    int number = read_option(handle, option);
    *size = sizeof number;
    memcpy(value, &number, sizeof number);
    return 0;
}
