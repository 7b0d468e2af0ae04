/* Puts a run together from its options, plays it, and reports. */
#ifndef TOOLS_RUN_LAUNCH_H
#define TOOLS_RUN_LAUNCH_H

#include "common/cli.h"

/* With `listens` the robots come from elsewhere, to --listen; otherwise they are started here.
 * Returns the exit status. */
int launch(const cli_args *args, bool listens);

#endif
