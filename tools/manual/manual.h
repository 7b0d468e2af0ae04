/* Man pages and shell completion, written at build time from the commands' own tables. */
#ifndef TOOLS_MANUAL_MANUAL_H
#define TOOLS_MANUAL_MANUAL_H

#include "common/cli.h"

/* Lists of commands end with NULL. A page is named like "disperse-run". */
char *page_name(const cli_command *command);
void write_man_page(FILE *out, const cli_command *command);
/* disperse(1) */
void write_man_overview(FILE *out, const cli_command *const *all);

void write_bash_completion(FILE *out, const cli_command *const *all);
void write_zsh_completion(FILE *out, const cli_command *const *all);
void write_fish_completion(FILE *out, const cli_command *const *all);

/* "run" for `disperse run`; NULL for a program of its own. */
const char *subcommand_of(const cli_command *command);

#endif
