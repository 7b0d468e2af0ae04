/* When `check` and `sweep` give up on a run. `disperse run` has options of the same names. */
#ifndef TOOLS_LAB_LIMITS_H
#define TOOLS_LAB_LIMITS_H

#include "common/cli.h"

typedef struct {
    double timeout;
    uint64_t max_rounds; /* 0 for the default */
} limits_t;

extern const cli_option limit_options[];

bool limits_from_args(limits_t *limits, const cli_args *args, err_t *err);

/* Starts the `disperse run` command that repeats a run, with the limits that were given. */
void limits_write_command(FILE *out, const cli_args *args, const char *algorithm);

#endif
