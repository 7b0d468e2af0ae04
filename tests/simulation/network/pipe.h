/* A socket's two queues for one peer, and what ZeroMQ's background thread does with them.
 *
 *   send -> outbox -> stream ~~~ stream -> inbox -> receive
 *
 * The pipe of a socket that connects is there from the start, and outlives its connections. That of
 * a socket that listens comes and goes with one. */
#ifndef TESTS_SIMULATION_NETWORK_PIPE_H
#define TESTS_SIMULATION_NETWORK_PIPE_H

#include "tests/simulation/network/stream.h"

typedef VEC(frame_t *) topics_t;

typedef struct pipe {
    struct socket *socket;
    stream_t *stream; /* NULL while there is no connection */
    unsigned port;    /* that it connects to; 0 for a listener's */
    queue_t outbox, inbox;
    uint8_t route[5];        /* what a ROUTER calls it */
    topics_t topics;         /* to which the peer has subscribed */
    bool owes_subscriptions; /* they go out when the application next touches the socket */
    micros_t back_off;
    timeline_timer redial, end_of_linger;
} pipe_t;

/* With a port, it connects to whoever listens there, again and again. */
pipe_t *pipe_new(struct socket *socket, unsigned port);
/* Sends what is left, for that long. */
void pipe_close(pipe_t *pipe, micros_t linger);
/* Whether it is a listener's, and its connection is gone. */
bool pipe_is_orphaned(const pipe_t *pipe);

bool pipe_is_full(const pipe_t *pipe);
void pipe_send(pipe_t *pipe, packet_t *packet);
/* Puts a message into the inbox, and tells the socket. */
void pipe_post(pipe_t *pipe, packet_t *packet);
/* NULL if none waits. */
packet_t *pipe_take(pipe_t *pipe);

/* For its stream. */
bool pipe_has_room_for(const pipe_t *pipe, const packet_t *packet);
void pipe_receive(pipe_t *pipe, packet_t *packet);
void pipe_flush(pipe_t *pipe);

/* For the handshake. Without `flushes`, as stream_close. */
void pipe_establish(pipe_t *pipe);
void pipe_hang_up(pipe_t *pipe, bool flushes);

/* handshake.c: the listener's side. The second takes over a ZAP handler's reply. */
void handshake_answer(pipe_t *pipe);
void handshake_conclude(stream_t *stream, packet_t *reply);

#endif
