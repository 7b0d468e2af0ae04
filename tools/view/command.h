/* The `disperse run` command that repeats a live run, with what its operators have done so far. */
#ifndef TOOLS_VIEW_COMMAND_H
#define TOOLS_VIEW_COMMAND_H

#include "coordinator/core/scenario.h"
#include "proto/record.pb-c.h"

/* Zero it. It outlasts the coordinator's last status. */
typedef struct {
    char *given;      /* by an owner that set the run up: the command without interventions */
    char *text;       /* for a shell; NULL until the first update */
    bool is_guessed;  /* from the header, which does not say how the graph was read */
    uint64_t edition; /* of the status that it follows */
} command_t;

void command_clear(command_t *command);
/* For another run. What was given stays. */
void command_restart(command_t *command);
/* The status may be NULL. It costs nothing unless that has changed. */
void command_update(command_t *command, const scenario_t *scenario, const Record__Status *status);

#endif
