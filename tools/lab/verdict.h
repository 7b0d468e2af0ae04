/* All that `disperse check` asks of an algorithm on one case. */
#ifndef TOOLS_LAB_VERDICT_H
#define TOOLS_LAB_VERDICT_H

#include "tools/engine/program.h"

typedef enum {
    FAULT_NONE,
    FAULT_NOT_DISPERSED, /* a crash, a hang or a broken rule too */
    FAULT_OVER_BOUND,
    FAULT_BROKEN_ORDER, /* it shows with --wake all */
    FAULT_IMPURE
} fault_t;

typedef struct {
    fault_t fault;
    err_t reason;
    double round_ratio, memory_ratio; /* to the bounds; 0 where there is none */
} verdict_t;

/* Runs the case with standing orders and without. `max_rounds` is 0 for the default. */
verdict_t verdict_on(program_t *program, const graph_t *graph, const placement_t *placement,
                     uint64_t max_rounds);

#endif
