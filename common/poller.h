/* Waits for input on a few sockets and files.
 *
 * zmq_poll asks every socket for its state twice a call, at two system calls each, and that would
 * be a third of a robot's step. Here a socket is asked only if its descriptor has signalled. That
 * signal is an edge, and any use of the socket may swallow it; so a socket that has signalled or
 * been sent on stays `stirred`, and is asked again, until it has nothing. */
#ifndef COMMON_POLLER_H
#define COMMON_POLLER_H

#include "common/link.h"

enum { POLLER_MOST_SOURCES = 16 };

typedef struct {
    zsock_t *socket; /* NULL for a file */
    int file;        /* negative: ignored */
    bool stirred;    /* set it after sending on the socket */
    bool readable;   /* the outcome */
} source_t;

source_t source_of_socket(zsock_t *socket); /* which may be NULL */

static inline source_t source_of_file(int file) {
    return (source_t){.file = file};
}

/* Returns when a source is readable, or earlier than that: on a signal, a false alarm, or after
 * the time-out (-1 for none). */
void poller_wait(source_t *sources, size_t count, int milliseconds);

#endif
