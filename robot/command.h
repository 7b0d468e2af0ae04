#ifndef ROBOT_COMMAND_H
#define ROBOT_COMMAND_H

#include "common/cli.h"

/* --name and --stay, which `disperse inject` passes on. */
extern const cli_option robot_host_options[];

/* The whole of `disperse-robot`. */
extern const cli_command robot_command;

#endif
