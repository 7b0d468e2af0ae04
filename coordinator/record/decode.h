/* From parts of a record's entries back to the core's structures. They need not be trusted. */
#ifndef COORDINATOR_RECORD_DECODE_H
#define COORDINATOR_RECORD_DECODE_H

#include "coordinator/record/entry.h"
#include "proto/record.pb-c.h"

/* The message may be NULL. */
totals_t decode_totals(const Record__Totals *message);
/* The onset is yet to be checked against a world. */
bool decode_onset(const Record__Onset *message, onset_t *onset, err_t *err);
/* Fills a blank world. */
bool decode_snapshot(world_t *world, const Record__Snapshot *message, err_t *err);

#endif
