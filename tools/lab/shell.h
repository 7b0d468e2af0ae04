/* Commands for the user to paste into a shell. */
#ifndef TOOLS_LAB_SHELL_H
#define TOOLS_LAB_SHELL_H

#include "common/cli.h"

/* Writes " --name value", quoted so that a shell passes the value on as it is and a terminal only
 * shows it. */
void shell_write_option(FILE *out, const char *name, const char *value);

/* The same for an option as the user gave it, if they did. */
void shell_pass_on(FILE *out, const cli_args *args, const cli_option *option);

#endif
