/* Robots that the operator has asked to add to a running swarm, and that have not entered yet. */
#ifndef COORDINATOR_SERVER_ENTRANCE_H
#define COORDINATOR_SERVER_ENTRANCE_H

#include "coordinator/core/scenario.h"
#include "coordinator/server/swarm.h"

typedef struct {
    const scenario_t *scenario;
    const world_t *world;
    swarm_t *swarm;
    VEC(node_t) waiting; /* where the next IDs enter */
} entrance_t;

/* Adds seats for `count` robots on the node, or says why not. `hello` is what their processes will
 * say, or NULL if that is not known. */
bool entrance_reserve(entrance_t *entrance, const char *node_name, uint32_t count,
                      const Wire__Hello *hello, disperse_id *first, err_t *err);

/* Whether the next robot has a process, and where it enters. The caller must then inject it. */
bool entrance_take(entrance_t *entrance, node_t *node);

#endif
