/* The process engine: carries the barrier's waves to robot processes over ZeroMQ, and survives
 * their coming and going. proto/wire.proto gives the protocol. */
#ifndef COORDINATOR_SERVER_SWARM_H
#define COORDINATOR_SERVER_SWARM_H

#include "coordinator/core/barrier.h"
#include "coordinator/server/gate.h"

typedef struct swarm swarm_t;

typedef struct {
    const Wire__Algorithm *algorithm;
    bool builtin;    /* robots have it already; otherwise they must bring it */
    double timeout;  /* for a wave in which nothing moves, in seconds; 0 is none */
    bool own_robots; /* this program starts them: wait quietly, and not for ever */
} swarm_options;

/* It has no seats yet. */
swarm_t *swarm_new(loop_t *loop, gate_t *gate, const swarm_options *options);
void swarm_destroy(swarm_t **handle);

engine_t *swarm_engine(swarm_t *swarm);

/* Waits until some processes have joined, and then none for `quiet` seconds. */
bool swarm_gather(swarm_t *swarm, double quiet, uint32_t *count, err_t *err);

/* Seats for the next IDs. */
void swarm_add_seats(swarm_t *swarm, uint32_t count);
/* Waits until every seat has a process that is ready. */
bool swarm_fill(swarm_t *swarm, err_t *err);
bool swarm_is_ready(const swarm_t *swarm, disperse_id robot);

/* Tells every process to exit with this status. */
void swarm_dismiss(swarm_t *swarm, int exit_status, const char *reason);

/* How often broadcasts went through the control socket because the bus had not brought them. */
uint64_t swarm_bus_replays(const swarm_t *swarm);

#endif
