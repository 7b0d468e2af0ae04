/* The entries of a record and of the observers' stream (proto/record.proto), packed. */
#ifndef COORDINATOR_RECORD_ENTRY_H
#define COORDINATOR_RECORD_ENTRY_H

#include "common/codec.h"
#include "coordinator/core/scenario.h"
#include "coordinator/record/timing.h"

enum { RECORD_VERSION = 1 };
/* The latest that a header may ask of its reader. */
enum { MODEL_VERSION = 2 };

/* Every release refuses a kind of request that it does not know in these words. */
#define REQUEST_IS_MALFORMED "the request is malformed"

typedef struct {
    node_t node;
    Record__Injection__Origin origin;
    const char *invitation;  /* the name of the one that it comes with, or NULL */
    const invitee_t *sender; /* who asked for it; only a coordinator knows */
} newcomer_t;

bytes_t entry_of_header(arena_t *arena, const scenario_t *scenario);
bytes_t entry_of_onset(arena_t *arena, const onset_t *planned);
/* `timing` is NULL where robots have no processes. */
bytes_t entry_of_round(arena_t *arena, const round_t *played, timing_t *timing);
bytes_t entry_of_injection(arena_t *arena, disperse_id robot, const newcomer_t *newcomer);
bytes_t entry_of_result(arena_t *arena, const result_t *outcome);
bytes_t entry_of_snapshot(arena_t *arena, const world_t *world, const timing_t *timing);

#endif
