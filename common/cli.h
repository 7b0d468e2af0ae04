/* Command lines. A command is a table, which drives parsing, --help, suggestions, the man pages
 * and shell completion. */
#ifndef COMMON_CLI_H
#define COMMON_CLI_H

#include "common/error.h"
#include "common/vec.h"

#include <stdint.h>
#include <stdio.h>

typedef struct {
    const char *name;  /* without the dashes */
    const char *value; /* what to call its value, or NULL for a flag */
    const char *help;
    const char *choices; /* if set, the only values allowed, with spaces between */
    bool repeats;        /* may be given many times */
} cli_option;

typedef struct {
    const char *what, *command;
} cli_example;

typedef struct {
    const cli_option *option;
    const char *value;
} cli_given;

typedef struct {
    VEC(cli_given) given;
    const char *operand; /* NULL if there is none */
} cli_args;

enum { CLI_MAX_GROUPS = 6, CLI_MAX_EXAMPLES = 6 };

typedef struct {
    const char *name;                          /* as typed: "disperse run" */
    const char *operand;                       /* "RECORD", "[RECORD]" if it is optional, or NULL */
    const char *summary;                       /* one line */
    const char *description;                   /* paragraphs, with "\n" between */
    const cli_option *options[CLI_MAX_GROUPS]; /* lists, each ending with {0} */
    cli_example examples[CLI_MAX_EXAMPLES];
    int (*run)(const cli_args *args); /* returns the exit status */
} cli_command;

/* Parses argv[1..], answers --help and --version, and runs the command. */
int cli_main(const cli_command *command, int argc, char **argv);
void cli_write_help(FILE *out, const cli_command *command);

/* The command's options in order, and then --log, which all have; NULL past the last. */
const cli_option *cli_option_at(const cli_command *command, size_t index);

bool cli_has(const cli_args *args, const char *name);
const char *cli_text(const cli_args *args, const char *name, const char *fallback);
/* The index-th value of an option that repeats; NULL past the last. */
const char *cli_text_at(const cli_args *args, const char *name, size_t index);
bool cli_is(const cli_args *args, const char *name, const char *value);

/* These leave *value alone if the option was not given. */
bool cli_unsigned(const cli_args *args, const char *name, uint64_t min, uint64_t max,
                  uint64_t *value, err_t *err);
bool cli_number(const cli_args *args, const char *name, double *value, err_t *err); /* >= 0 */
/* --seed: any 64-bit integer; a negative one stands for its two's complement. */
bool cli_seed(const cli_args *args, uint64_t *seed, err_t *err);

#endif
