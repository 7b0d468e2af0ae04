#include "coordinator/server/gate.h"

#include "common/clock.h"
#include "common/log.h"
#include "common/random.h"
#include "common/text.h"
#include "coordinator/server/zap.h"

#include <sys/un.h>

enum {
    ZAP_ENFORCE_DOMAIN = 93, /* Debian's headers hide this option, but libzmq honours it. */
    CURVE_OVERHEAD_BYTES = 33,
    LARGEST_OBSERVER_REQUEST = 1 << 16,
    PENDING_CONNECTIONS = 4096,
    LINGER_MILLISECONDS = 1000,
    COMPLAINTS_PER_SECOND = 5,
    /* Below the ports that the kernel gives to outgoing connections. */
    FIRST_SPARE_PORT = 20000,
    SPARE_PORTS = 12000,
    PORT_ATTEMPTS = 50,
};

struct gate {
    endpoint_t endpoint;
    credentials_t credentials;
    double next_refresh, last_disconnection;
    zsock_t *zap;
    zsock_t *sockets[CHANNELS], *monitors[CHANNELS];
    bool made_file[CHANNELS];
    double complaints_since;
    unsigned complaints;
};

static bool is_secured(const gate_t *gate) {
    return gate->credentials.keys.present;
}

void gate_complain(gate_t *gate, const char *format, ...) {
    double now = clock_seconds();
    if (now >= gate->complaints_since + 1) {
        gate->complaints_since = now;
        gate->complaints = 0;
    }
    if (++gate->complaints > COMPLAINTS_PER_SECOND) return;
    err_t complaint;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(complaint.text, sizeof complaint.text, format, arguments);
    va_end(arguments);
    log_note("%s", complaint.text);
}

static bool on_zap_request(void *context, err_t *err) {
    (void)err;
    gate_t *gate = context;
    err_t refusal;
    if (!zap_answer(gate->zap, &gate->credentials, &refusal))
        gate_complain(gate, "%s", refusal.text);
    return true;
}

/* A peer that sees our mechanism first hangs up before we have seen its own, so a hang-up cannot be
 * told from a refusal. reach_try hangs up too. */
static void mind_event(gate_t *gate, int event) {
    if (event == ZMQ_EVENT_DISCONNECTED) {
        gate->last_disconnection = clock_seconds();
        return;
    }
    gate_complain(gate, is_secured(gate)
                            ? "refused a peer with no key or another swarm's keys, unless "
                              "a waiting client only tried the port"
                            : "refused a peer that uses keys or another protocol, unless a "
                              "waiting client only tried the port");
}

static bool on_events(void *context, err_t *err) {
    (void)err;
    gate_t *gate = context;
    for (channel_t channel = 0; channel < CHANNELS; channel++)
        for (int event;
             gate->monitors[channel] && (event = link_next_event(gate->monitors[channel]));)
            mind_event(gate, event);
    return true;
}

static bool refresh_invitations(void *context, err_t *err) {
    (void)err;
    gate_t *gate = context;
    if (clock_seconds() < gate->next_refresh) return true;
    gate->next_refresh = clock_seconds() + 1;
    credentials_refresh(&gate->credentials);
    return true;
}

static void secure(const gate_t *gate, zsock_t *socket, channel_t channel) {
    const endpoint_t *endpoint = &gate->endpoint;
    if (!endpoint->tcp && endpoint->place[0] == '@') {
        /* An abstract socket has no file, and so no permissions. */
        uid_t user = geteuid();
        zmq_setsockopt(zsock_resolve(socket), ZMQ_IPC_FILTER_UID, &user, sizeof user);
    }
    if (!is_secured(gate)) return;
    int on = 1;
    zsock_set_zap_domain(socket,
                         role_names[channel == CHANNEL_OBSERVE ? ROLE_OBSERVER : ROLE_ROBOT]);
    zmq_setsockopt(zsock_resolve(socket), ZAP_ENFORCE_DOMAIN, &on, sizeof on);
    zsock_set_curve_server(socket, 1);
    zsock_set_curve_secretkey_bin(socket, gate->credentials.keys.secret_key);
}

static bool make_socket(gate_t *gate, channel_t channel, err_t *err) {
    static const int types[CHANNELS] = {ZMQ_ROUTER, ZMQ_SUB, ZMQ_PUB, ZMQ_ROUTER};
    zsock_t *socket = gate->sockets[channel] = link_socket(types[channel], &gate->endpoint, err);
    if (!socket) return false;
    secure(gate, socket, channel);
    zsock_set_backlog(socket, PENDING_CONNECTIONS);
    bool from_robots = channel == CHANNEL_CONTROL || channel == CHANNEL_PUBLISH;
    int largest = from_robots ? MAX_MESSAGE_BYTES : LARGEST_OBSERVER_REQUEST;
    zsock_set_maxmsgsize(socket, largest + (is_secured(gate) ? CURVE_OVERHEAD_BYTES : 0));
    if (from_robots) zsock_set_rcvhwm(socket, 16); /* Bounds what one peer can make us hold. */
    if (channel == CHANNEL_OBSERVE) zsock_set_sndhwm(socket, 4);
    if (channel == CHANNEL_PUBLISH) zsock_set_subscribe(socket, "");
    if (types[channel] != ZMQ_ROUTER) return true;

    zsock_set_router_mandatory(socket, 1);
    zsock_set_linger(socket, LINGER_MILLISECONDS);
    int events = ZMQ_EVENT_HANDSHAKE_FAILED_PROTOCOL | ZMQ_EVENT_HANDSHAKE_FAILED_NO_DETAIL;
    if (channel == CHANNEL_CONTROL) events |= ZMQ_EVENT_DISCONNECTED;
    gate->monitors[channel] = link_monitor(socket, events, err);
    return gate->monitors[channel] != NULL;
}

/* ZeroMQ deletes whatever is at an ipc path, be it a live socket or the user's file. */
static bool path_is_free(const char *path) {
    struct stat status;
    if (lstat(path, &status) != 0) return true;
    struct sockaddr_un name = {.sun_family = AF_UNIX};
    memcpy(name.sun_path, path, strnlen(path, sizeof name.sun_path - 1));
    int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    bool stale = S_ISSOCK(status.st_mode) &&
                 connect(probe, (struct sockaddr *)&name, sizeof name) != 0 &&
                 errno == ECONNREFUSED;
    close(probe);
    errno = S_ISSOCK(status.st_mode) ? EADDRINUSE : EEXIST;
    return stale;
}

static bool bind_socket(gate_t *gate, channel_t channel, err_t *err) {
    address_t address = endpoint_address(&gate->endpoint, channel);
    const char *path = text_after(address.text, "ipc://");
    bool has_file = path && *path != '@';
    if ((has_file && !path_is_free(path)) ||
        zmq_bind(zsock_resolve(gate->sockets[channel]), address.text) != 0)
        return FAIL(err, "cannot listen on %s: %s", address.text,
                    errno == ENODEV ? "give * or one of this machine's IP addresses"
                                    : zmq_strerror(errno));
    gate->made_file[channel] = has_file;
    return true;
}

static void close_sockets(gate_t *gate) {
    for (channel_t channel = 0; channel < CHANNELS; channel++) {
        link_close(&gate->sockets[channel], &gate->monitors[channel]);
        if (gate->made_file[channel])
            unlink(endpoint_address(&gate->endpoint, channel).text + strlen("ipc://"));
    }
}

static bool open_sockets(gate_t *gate, const bool opens[CHANNELS], err_t *err) {
    for (channel_t channel = 0; channel < CHANNELS; channel++)
        if (opens[channel] && !(make_socket(gate, channel, err) && bind_socket(gate, channel, err)))
            return false;
    return true;
}

static bool open_on_any_port(gate_t *gate, const bool opens[CHANNELS], err_t *err) {
    random_t random;
    secret_draw(&random, sizeof random);
    for (int attempt = 0; attempt < PORT_ATTEMPTS; attempt++) {
        gate->endpoint.port = FIRST_SPARE_PORT + (unsigned)random_below(&random, SPARE_PORTS);
        if (open_sockets(gate, opens, err)) return true;
        close_sockets(gate);
    }
    return false;
}

static bool open_gate(gate_t *gate, const gate_options *options, err_t *err) {
    if (!endpoint_parse(&gate->endpoint, options->address, true, err) ||
        !credentials_load(&gate->credentials, options->keys_folder, err))
        return false;
    if (!is_secured(gate) && !options->insecure && !endpoint_is_local(&gate->endpoint))
        return FAIL(err,
                    "%s is open to other machines: give --keys (`disperse keys` makes them), or "
                    "--insecure to let anyone in",
                    options->address);
    if (is_secured(gate) && options->opens[CHANNEL_CONTROL] &&
        !gate->credentials.keys.knows[ROLE_ROBOT])
        return FAIL(err, "%s has no robot.key, so no robot could join", options->keys_folder);
    if (is_secured(gate) && !(gate->zap = zap_open(err))) return false;
    bool any_port = gate->endpoint.tcp && !gate->endpoint.port;
    return (any_port ? open_on_any_port : open_sockets)(gate, options->opens, err);
}

gate_t *gate_new(loop_t *loop, const gate_options *options, err_t *err) {
    gate_t *gate = NEW(gate_t);
    if (!open_gate(gate, options, err)) {
        gate_destroy(&gate);
        return NULL;
    }
    if (gate->zap) {
        loop_watch_socket(loop, gate->zap, on_zap_request, gate);
        loop_watch_time(loop, refresh_invitations, gate);
    }
    for (channel_t channel = 0; channel < CHANNELS; channel++)
        if (gate->monitors[channel])
            loop_watch_socket(loop, gate->monitors[channel], on_events, gate);
    return gate;
}

void gate_destroy(gate_t **gate) {
    if (!*gate) return;
    close_sockets(*gate);
    zsock_destroy(&(*gate)->zap);
    credentials_clear(&(*gate)->credentials);
    free(*gate);
    *gate = NULL;
}

zsock_t *gate_socket(const gate_t *gate, channel_t channel) {
    return gate->sockets[channel];
}

address_t gate_address(const gate_t *gate) {
    return endpoint_address(&gate->endpoint, CHANNEL_CONTROL);
}

const endpoint_t *gate_endpoint(const gate_t *gate) {
    return &gate->endpoint;
}

credentials_t *gate_credentials(gate_t *gate) {
    return &gate->credentials;
}

const invitee_t *gate_sender(const gate_t *gate, zframe_t *frame) {
    return credentials_recall(&gate->credentials, zframe_meta(frame, "User-Id"));
}

double gate_last_disconnection(const gate_t *gate) {
    return gate->last_disconnection;
}
