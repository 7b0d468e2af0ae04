/* What befalls the world just before a round, in this order: robots are lost, the graph changes,
 * and the robots that may step are chosen. A calm run has only an operator's. */
#ifndef COORDINATOR_CORE_ONSET_H
#define COORDINATOR_CORE_ONSET_H

#include "coordinator/core/agenda.h"

typedef struct {
    uint64_t round;
    robots_t lost;    /* ascending */
    graph_t *graph;   /* NULL: as before. The onset owns it, until the world takes it over. */
    bool schedules;   /* false: `active` is as before, or there is no scheduler */
    robots_t active;  /* ascending */
    bool by_operator; /* only losses, in any run; the round's adversary is still to act */
} onset_t;

static inline void onset_reset(onset_t *onset, uint64_t round) {
    onset->round = round;
    onset->lost.count = onset->active.count = 0;
    onset->schedules = onset->by_operator = false;
    graph_destroy(&onset->graph);
}

static inline void onset_clear(onset_t *onset) {
    onset_reset(onset, 0);
    VEC_FREE(&onset->lost);
    VEC_FREE(&onset->active);
}

#endif
