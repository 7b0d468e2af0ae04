/* The run that `disperse watch` or `disperse view` is asked to show: a record, or a live one. */
#ifndef TOOLS_WATCH_SOURCE_H
#define TOOLS_WATCH_SOURCE_H

#include "common/client.h"
#include "coordinator/record/replay.h"

/* By the operand, or else by client_options. */
feed_t *source_open(const cli_args *args, err_t *err);

/* As replay_result, but it tells a run that is still going from one that was cut short. */
result_t source_result(const feed_t *feed, const replay_t *replay);

#endif
