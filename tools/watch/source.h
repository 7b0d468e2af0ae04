/* The run that `disperse watch` or `disperse view` is asked to show: a record, or a live one. */
#ifndef TOOLS_WATCH_SOURCE_H
#define TOOLS_WATCH_SOURCE_H

#include "common/cli.h"
#include "coordinator/record/feed.h"

extern const cli_option source_options[];

feed_t *source_open(const cli_args *args, err_t *err);

#endif
