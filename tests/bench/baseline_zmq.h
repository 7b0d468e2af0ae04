/* What the baselines on bare libzmq share. */
#ifndef TESTS_BENCH_BASELINE_ZMQ_H
#define TESTS_BENCH_BASELINE_ZMQ_H

#include "common/clock.h"
#include "common/process.h"
#include "common/text.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>
#include <zmq.h>

typedef struct {
    char bytes[64];
} payload_t;

static inline void check(int result) {
    if (result >= 0) return;
    fprintf(stderr, "%s: %s\n", program_invocation_short_name, zmq_strerror(zmq_errno()));
    _exit(EXIT_FAILURE);
}

static inline void *bound_socket(void *context, int type, const char *address) {
    void *socket = zmq_socket(context, type);
    check(zmq_setsockopt(socket, ZMQ_BACKLOG, &(int){4096}, sizeof(int)));
    check(zmq_bind(socket, address));
    return socket;
}

static inline void skip_frames(void *socket, uint64_t count) {
    for (payload_t payload; count; count--) check(zmq_recv(socket, &payload, sizeof payload, 0));
}

#endif
