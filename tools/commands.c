#include "tools/commands.h"

const cli_command *const commands[] = {
    &run_command,    &graph_command, &algorithms_command, &export_command, &keys_command,
    &inject_command, NULL,
};
