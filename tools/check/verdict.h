/* All that `disperse check` asks of an algorithm on one case. */
#ifndef TOOLS_CHECK_VERDICT_H
#define TOOLS_CHECK_VERDICT_H

#include "tools/check/witness.h"

typedef enum {
    FAULT_NONE,
    FAULT_NOT_DISPERSED, /* a crash, a hang or a broken rule too */
    FAULT_OVER_BOUND,
    FAULT_BROKEN_ORDER,   /* it shows with --wake all */
    FAULT_FALSE_SHORTCUT, /* it shows with the view's `no_shortcuts` */
    FAULT_IMPURE
} fault_t;

/* How far a run is followed whose stated bound is exponential. */
enum { VERDICT_LONG_RUN = 5000 };

typedef struct {
    fault_t fault;
    err_t reason;
    double round_ratio, memory_ratio; /* to the bounds; 0 where there is none */
    bool unfit; /* the adversary names a robot or an edge that the case lacks: nothing was run */
    bool cut_short; /* after VERDICT_LONG_RUN epochs, far within its bound, with no fault so far */
} verdict_t;

/* Plays the scenario twice, side by side: with standing orders, and with every robot awake. Every
 * robot must do the same in each round of both, and the witness must confirm its sample. An
 * algorithm that `takes_shortcuts` must also move the same in a third play, without them. The
 * scenario needs its graph, placement, seed and adversary. `max_rounds` is 0 for the default. */
verdict_t verdict_on(program_t *program, witness_t *witness, scenario_t scenario,
                     uint64_t max_rounds);

#endif
