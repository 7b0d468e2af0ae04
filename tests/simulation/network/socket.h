/* ZeroMQ's sockets: ROUTER, DEALER, PUB, XPUB and SUB over TCP; a PAIR that reads a monitor; and a
 * REP that answers ZAP. A port is enough to find a listener, whatever its machine. */
#ifndef TESTS_SIMULATION_NETWORK_SOCKET_H
#define TESTS_SIMULATION_NETWORK_SOCKET_H

#include "tests/simulation/network/pipe.h"

#include <zmq.h>

enum { CURVE_KEY_BYTES = 32 };

typedef struct {
    int send_limit, receive_limit; /* the high-water marks */
    int linger, longest_back_off;  /* in milliseconds */
    int mandatory;
    bool curve;
    uint8_t public_key[CURVE_KEY_BYTES], secret_key[CURVE_KEY_BYTES], server_key[CURVE_KEY_BYTES];
    char zap_domain[32];
} socket_options;

typedef struct socket {
    int type, descriptor;
    process_t *owner;
    socket_options options;
    bool closed;
    unsigned port; /* that it listens on, or 0 */
    char name[64]; /* its inproc address, or that of its monitor */
    VEC(pipe_t *) pipes;
    size_t next_pipe; /* reading goes round */
    topics_t subscriptions;
    struct socket *monitor;
    int monitored_events;

    /* The descriptor signals an edge, as seldom as ZeroMQ's manual allows: only for input that
     * comes after the application has found none, and only until the socket is next used. */
    bool found_empty, signalled;

    packet_t *sending, *receiving; /* messages of which some frames have been passed */
    pipe_t *addressee;             /* of `sending`, on a ROUTER */
    stream_t *source;              /* of the latest message that was received */
} socket_t;

/* Sees each message over TCP as an application sends or receives it, and may change it. */
typedef struct {
    /* `addressee` is NULL but on a ROUTER. False drops the message. */
    bool (*sends)(const socket_t *socket, const pipe_t *addressee, packet_t *message);
    void (*receives)(const socket_t *socket, packet_t *message);
} socket_tap;

extern socket_tap network_tap;

socket_t *socket_new(int type);
void socket_close(socket_t *socket, micros_t linger);

/* These find open sockets, or return NULL. */
socket_t *socket_listening_on(unsigned port);
socket_t *socket_named(const process_t *owner, const char *name);
socket_t *socket_of_descriptor(int descriptor);

void socket_connect(socket_t *socket, unsigned port);
void socket_subscribe(socket_t *socket, const void *topic, size_t size);

/* Returns 0, or the errno. */
int socket_send(socket_t *socket, const void *bytes, size_t size, bool more);
/* NULL if none waits. `receiving` then tells whether more of its message follow. */
frame_t *socket_receive(socket_t *socket);
bool socket_is_readable(socket_t *socket);

/* For its pipes. */
bool socket_wants(const socket_t *socket, const packet_t *message);
void socket_on_input(socket_t *socket);
void socket_signal(socket_t *socket);
void socket_report(const socket_t *socket, int event);

#endif
