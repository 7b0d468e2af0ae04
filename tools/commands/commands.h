/* The subcommands of `disperse`. */
#ifndef TOOLS_COMMANDS_H
#define TOOLS_COMMANDS_H

#include "common/cli.h"

extern const cli_command run_command, export_command, watch_command, view_command, sweep_command,
    check_command, worst_command, graph_command, algorithms_command, keys_command, invite_command,
    inject_command, steer_command, play_command, hosts_command, conform_command;

/* All of them, and then NULL. */
extern const cli_command *const commands[];

/* The whole of `disperse-coordinator`. */
extern const cli_command coordinator_command;

#endif
