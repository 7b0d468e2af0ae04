/* A coordinator's /metrics, in Prometheus's text format, and its /healthz. They are answered by the
 * loop that plays the rounds, so a coordinator that hangs fails its health check. Neither tells
 * anything of the graph. */
#ifndef TOOLS_RUN_METRICS_H
#define TOOLS_RUN_METRICS_H

#include "coordinator/server/steering.h"

typedef struct metrics metrics_t;

/* `address` is HOST:PORT. */
metrics_t *metrics_new(loop_t *loop, const char *address, steering_t *steering, err_t *err);
void metrics_destroy(metrics_t **handle);

#endif
