/* TCP. A connection is two streams, one at each end. Packets arrive late but in order, until the
 * connection breaks; what is on its way is then lost, and each end learns of it in its own time. */
#ifndef TESTS_SIMULATION_NETWORK_STREAM_H
#define TESTS_SIMULATION_NETWORK_STREAM_H

#include "tests/simulation/network/packet.h"

typedef struct stream {
    struct pipe *pipe; /* what it serves */
    process_t *owner;
    struct stream *peer;
    unsigned port; /* the listener's */
    bool closed;
    bool broken;      /* by a fault */
    bool cut_short;   /* it was closed before all that was sent had fitted in */
    bool established; /* ZeroMQ's handshake is over */
    char *user;       /* the peer's User-Id, or NULL */
    queue_t incoming; /* on its way here, or in the kernel's buffer */
    timeline_timer arrival;
} stream_t;

typedef struct {
    unsigned window;          /* how many packets the kernels hold for a reader that takes none */
    unsigned packets_per_lag; /* one in so many is held up, as if it was sent again; 0 is none */
    unsigned slow_port;       /* on which every packet is held up; 0 is none */
    unsigned publications_per_drop; /* one in so many meets a full queue, likewise */
} network_conditions;

extern network_conditions network;

/* Returns the caller's end. */
stream_t *stream_connect(process_t *caller, process_t *listener, unsigned port);
bool stream_has_room(const stream_t *stream);
void stream_send(stream_t *stream, packet_t *packet);
/* Offers the pipe what it had no room for. */
void stream_resume(stream_t *stream);
/* Unless it `flushes`, the latest packets may never have left the process. */
void stream_close(stream_t *stream, bool flushes);

bool network_is_cut(const machine_t *one, const machine_t *other, unsigned port);
/* Drops all packets between the machine and others, on these ports. A connection survives that
 * unless its keep-alive runs out. */
void network_cut(machine_t *machine, unsigned first_port, unsigned last_port, micros_t duration);
/* Breaks one connection, as a router that forgets it does. False if there is none. */
bool network_reset_one(void);

#endif
