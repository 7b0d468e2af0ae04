/* Commands for the user to paste into a shell. */
#ifndef TOOLS_LAB_SHELL_H
#define TOOLS_LAB_SHELL_H

#include "coordinator/adversary/adversary.h"

/* Quoted so that a shell passes it on as it is and a terminal only shows it. */
void shell_write_word(FILE *out, const char *word);

/* Writes " --name value", quoted in the same way. */
void shell_write_option(FILE *out, const char *name, const char *value);

/* The same for an option as the user gave it, if they did. */
void shell_pass_on(FILE *out, const cli_args *args, const cli_option *option);

/* The options that play it; none for a calm run. */
void shell_write_adversary(FILE *out, const adversary_spec *adversary);

#endif
