#ifndef ROBOT_COMMAND_H
#define ROBOT_COMMAND_H

#include "common/cli.h"

/* The whole of `disperse-robot`. */
extern const cli_command robot_command;

#endif
