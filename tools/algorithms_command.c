#include "robot/algorithms/builtin.h"
#include "tools/commands.h"

static int run(const cli_args *args) {
    (void)args;
    for (const disperse_algorithm *const *algorithm = builtin_algorithms; *algorithm; algorithm++)
        printf("%-12s %s\n", (*algorithm)->name, (*algorithm)->summary);
    return EXIT_SUCCESS;
}

const cli_command algorithms_command = {
    .name = "disperse algorithms",
    .summary = "list the built-in algorithms",
    .description = "Lists the built-in algorithms.",
    .examples = {{"List them", "disperse algorithms"}},
    .run = run,
};
