/* The most that each word of the robots' memory has held, and so what a fixed layout needs. */
#ifndef COORDINATOR_CORE_EXTENT_H
#define COORDINATOR_CORE_EXTENT_H

#include "common/vec.h"
#include "coordinator/core/crowd.h"

/* A zeroed one has seen nothing. */
typedef struct {
    VEC(disperse_word) seen; /* for each word of the longest memory, all its values ORed */
    bool has_gap;            /* it missed some rounds */
} extent_t;

/* Takes in a crowd's new memory, and returns its bits. */
uint32_t extent_measure(extent_t *extent, const crowd_t *crowd);
/* The same, but cheaper, for a crowd that is about to become `after`. 0 if its memory must be
 * measured afresh. */
uint32_t extent_measure_change(extent_t *extent, const crowd_t *crowd, const likeness_t *after);

/* The bits of one layout for all robots and rounds: the highest ID, and each word at its widest.
 * 0 if that is unknown. */
uint64_t extent_bits(const extent_t *extent, uint32_t robot_count);

#endif
