#include "tools/lab/limits.h"

#include "tools/lab/shell.h"

enum { DEFAULT_TIMEOUT_SECONDS = 5 };

const cli_option limit_options[] = {
    {"timeout", "SECONDS",
     "Your own algorithm hangs if one step takes this long. Default 5; 0 is never."},
    {"max-rounds", "N",
     "Give up on a run after this many rounds. The default is far above the algorithm's bound."},
    {0},
};

bool limits_from_args(limits_t *limits, const cli_args *args, err_t *err) {
    *limits = (limits_t){DEFAULT_TIMEOUT_SECONDS};
    return cli_number(args, "timeout", &limits->timeout, err) &&
           cli_unsigned(args, "max-rounds", 1, INT64_MAX, &limits->max_rounds, err);
}

void limits_write_command(FILE *out, const cli_args *args, const char *algorithm) {
    fputs("disperse run --engine inproc", out);
    shell_write_option(out, "algorithm", algorithm);
    for (const cli_option *option = limit_options; option->name; option++)
        shell_pass_on(out, args, option);
}
