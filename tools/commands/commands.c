#include "tools/commands/commands.h"

const cli_command *const commands[] = {
    &run_command,
    &play_command,
    &watch_command,
    &view_command,
    &export_command,
    &sweep_command,
    &check_command,
    &worst_command,
    &graph_command,
    &algorithms_command,
    &keys_command,
    &invite_command,
    &inject_command,
    &steer_command,
    &hosts_command,
    &conform_command,
    NULL,
};
