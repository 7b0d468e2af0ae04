#include "common/link.h"

/* A peer that is cut off counts as gone after about this long. The kernel does the watching:
 * ZeroMQ's own heartbeats can abort the process, and ours would wake every sleeping robot. */
enum { DEAD_PEER_SECONDS = 10, KEEPALIVE_PROBES = 5 };

/* czmq sends what lingers as the process exits, and gives up if a signal interrupts it. */
static void block_timers(void) {
    sigset_t timers;
    sigemptyset(&timers);
    sigaddset(&timers, SIGALRM);
    pthread_sigmask(SIG_BLOCK, &timers, NULL);
}

void link_init(void) {
    static bool done;
    if (done) return;
    done = true;
    zsys_handler_set(NULL);
    zsys_init();
    atexit(block_timers); /* It runs before the handler that zsys_init has just added. */
    zsys_set_logstream(NULL);
}

void link_prepare_for_forks(void) {
    static void *unused_context;
    if (!unused_context) unused_context = zmq_ctx_new();
}

zsock_t *link_socket(int type, const endpoint_t *endpoint, err_t *err) {
    link_init();
    zsock_t *socket = zsock_new(type);
    if (!socket) {
        err_set(err, "cannot make a socket: %s", zmq_strerror(errno));
        return NULL;
    }
    zsock_set_sndtimeo(socket, 0);
    zsock_set_rcvtimeo(socket, 0);
    if (endpoint && endpoint->tcp) {
        zsock_set_ipv6(socket, endpoint->ipv6);
        zsock_set_tcp_keepalive(socket, 1);
        zsock_set_tcp_keepalive_idle(socket, DEAD_PEER_SECONDS - KEEPALIVE_PROBES);
        zsock_set_tcp_keepalive_intvl(socket, 1);
        zsock_set_tcp_keepalive_cnt(socket, KEEPALIVE_PROBES);
        zsock_set_tcp_maxrt(socket, DEAD_PEER_SECONDS * 1000);
    }
    return socket;
}

bool link_connect(zsock_t *socket, const endpoint_t *endpoint, channel_t channel,
                  const keys_t *keys, err_t *err) {
    if (keys->present) {
        zsock_set_curve_serverkey_bin(socket, keys->public_key[ROLE_COORDINATOR]);
        zsock_set_curve_publickey_bin(socket, keys->public_key[keys->role]);
        zsock_set_curve_secretkey_bin(socket, keys->secret_key);
    }
    zsock_set_connect_timeout(socket, 3000);
    zsock_set_reconnect_ivl_max(socket, 1000);
    address_t address = endpoint_address(endpoint, channel);
    if (zmq_connect(zsock_resolve(socket), address.text) == 0) return true;
    return FAIL(err, "cannot connect to %s: %s", address.text, zmq_strerror(errno));
}

static bool send_frame(zsock_t *socket, bytes_t frame, int flags) {
    int sent;
    do {
        sent = zmq_send(zsock_resolve(socket), frame.data, frame.size, flags);
    } while (sent < 0 && errno == EINTR);
    return sent >= 0;
}

size_t link_send(zsock_t *socket, bytes_t prefix, const ProtobufCMessage *message,
                 arena_t *scratch) {
    if (prefix.size && !send_frame(socket, prefix, ZMQ_SNDMORE)) return 0;
    bytes_t packed = codec_pack(scratch, message);
    return send_frame(socket, packed, 0) ? packed.size : 0;
}

static zframe_t *receive_frame(zsock_t *socket) {
    zframe_t *frame;
    do {
        frame = zframe_recv(socket);
    } while (!frame && errno == EINTR);
    return frame;
}

zframe_t *link_receive(zsock_t *socket, zframe_t **prefix) {
    zframe_t *frame = receive_frame(socket);
    if (!frame) return NULL;
    if (prefix) {
        *prefix = frame;
        frame = zframe_more(frame) ? receive_frame(socket) : NULL;
    }
    if (frame && !zframe_more(frame)) return frame;
    zframe_destroy(&frame);
    zsock_flush(socket);
    return zframe_new_empty();
}

topic_t link_topic(disperse_id robot) {
    return (topic_t){
        {(uint8_t)(robot >> 24), (uint8_t)(robot >> 16), (uint8_t)(robot >> 8), (uint8_t)robot}};
}

zsock_t *link_monitor(zsock_t *socket, int events, err_t *err) {
    static unsigned serial;
    char address[40];
    snprintf(address, sizeof address, "inproc://monitor-%u", serial++);
    zsock_t *monitor = link_socket(ZMQ_PAIR, NULL, err);
    if (!monitor) return NULL;
    zsock_set_rcvhwm(monitor, 0);
    if (zmq_socket_monitor(zsock_resolve(socket), address, events) == 0 &&
        zmq_connect(zsock_resolve(monitor), address) == 0)
        return monitor;
    err_set(err, "cannot watch a socket: %s", zmq_strerror(errno));
    zsock_destroy(&monitor);
    return NULL;
}

int link_next_event(zsock_t *monitor) {
    zframe_t *head = NULL, *address = link_receive(monitor, &head);
    uint16_t event = 0;
    if (address) memcpy(&event, zframe_data(head), sizeof event);
    zframe_destroy(&head);
    zframe_destroy(&address);
    return event;
}

void link_close(zsock_t **socket, zsock_t **monitor) {
    if (*monitor) zmq_socket_monitor(zsock_resolve(*socket), NULL, 0);
    zsock_destroy(monitor);
    zsock_destroy(socket);
}
