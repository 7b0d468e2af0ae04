/* Options that were given more than once. */
#ifndef TOOLS_LAB_REPEATS_H
#define TOOLS_LAB_REPEATS_H

#include "common/cli.h"

/* Of an option that does not repeat, the last value counts. This logs a note for each other value.
 * `spared` names more options that this command lets repeat, and ends with NULL; or it is NULL. */
void repeats_note_dropped(const cli_args *args, const char *const *spared);

#endif
