/* A round's Timing (proto/record.proto): writing it, and following it through a record. */
#ifndef COORDINATOR_RECORD_TIMING_H
#define COORDINATOR_RECORD_TIMING_H

#include "coordinator/core/robots.h"
#include "coordinator/core/round.h"
#include "coordinator/record/hosts.h"

/* Zeroed, it is at the start of a run. */
typedef struct {
    hosts_t hosts;
    stamps_t stamps;       /* of the latest round; none if it has no timing */
    VEC(uint32_t) host_of; /* by robot: the last that had it, or NO_HOST */
    robots_t moved; /* those that came to a host before the latest round, or for a writer since */
    uint32_t named; /* for a writer: how many of the hosts its entries have named */

    /* For a reader: */
    VEC(uint32_t) numbered; /* the hosts, by the numbers that the entries now give them */
    uint64_t latest;        /* the time of the last answer */
} timing_t;

void timing_clear(timing_t *timing);

/* Notes that the robot runs on this host. */
void timing_place(timing_t *timing, disperse_id robot, uint32_t host);

/* NULL for a round in which nobody stepped. */
Record__Timing *timing_encode(timing_t *timing, const round_t *round, arena_t *arena);
/* A Timing that only names the hosts from number `first` on. */
Record__Timing *timing_name_hosts(const timing_t *timing, uint32_t first, arena_t *arena);

/* For a round whose turns are sound. `message` may be NULL. */
bool timing_decode(timing_t *timing, const Record__Timing *message, const round_t *round,
                   uint32_t robot_count, err_t *err);
/* Takes in the names alone, likewise. */
bool timing_decode_names(timing_t *timing, const Record__Timing *message, err_t *err);

static inline uint32_t timing_host_of(const timing_t *timing, disperse_id robot) {
    return robot < timing->host_of.count ? timing->host_of.items[robot] : NO_HOST;
}

#endif
